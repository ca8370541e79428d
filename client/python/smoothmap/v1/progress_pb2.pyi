from google.protobuf.internal import enum_type_wrapper as _enum_type_wrapper
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from typing import ClassVar as _ClassVar, Mapping as _Mapping, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor
STAGE_FINISH: Stage
STAGE_FIT: Stage
STAGE_MEASURE: Stage
STAGE_PREPARE: Stage
STAGE_QUEUE: Stage
STAGE_READ: Stage
STAGE_REFINE: Stage
STAGE_START: Stage
STAGE_TRANSFER: Stage
STAGE_UNSPECIFIED: Stage

class CacheUse(_message.Message):
    __slots__ = ["bases_computed", "factors_computed", "hits", "misses"]
    BASES_COMPUTED_FIELD_NUMBER: _ClassVar[int]
    FACTORS_COMPUTED_FIELD_NUMBER: _ClassVar[int]
    HITS_FIELD_NUMBER: _ClassVar[int]
    MISSES_FIELD_NUMBER: _ClassVar[int]
    bases_computed: int
    factors_computed: int
    hits: int
    misses: int
    def __init__(self, hits: _Optional[int] = ..., misses: _Optional[int] = ..., bases_computed: _Optional[int] = ..., factors_computed: _Optional[int] = ...) -> None: ...

class Progress(_message.Message):
    __slots__ = ["elapsed_seconds", "fraction", "queue_position", "round", "stage"]
    ELAPSED_SECONDS_FIELD_NUMBER: _ClassVar[int]
    FRACTION_FIELD_NUMBER: _ClassVar[int]
    QUEUE_POSITION_FIELD_NUMBER: _ClassVar[int]
    ROUND_FIELD_NUMBER: _ClassVar[int]
    STAGE_FIELD_NUMBER: _ClassVar[int]
    elapsed_seconds: float
    fraction: float
    queue_position: int
    round: Round
    stage: Stage
    def __init__(self, stage: _Optional[_Union[Stage, str]] = ..., elapsed_seconds: _Optional[float] = ..., fraction: _Optional[float] = ..., round: _Optional[_Union[Round, _Mapping]] = ..., queue_position: _Optional[int] = ...) -> None: ...

class Round(_message.Message):
    __slots__ = ["basis_size", "changed_matches", "count", "dirichlet_energy", "gamma", "number", "spectral_energy"]
    BASIS_SIZE_FIELD_NUMBER: _ClassVar[int]
    CHANGED_MATCHES_FIELD_NUMBER: _ClassVar[int]
    COUNT_FIELD_NUMBER: _ClassVar[int]
    DIRICHLET_ENERGY_FIELD_NUMBER: _ClassVar[int]
    GAMMA_FIELD_NUMBER: _ClassVar[int]
    NUMBER_FIELD_NUMBER: _ClassVar[int]
    SPECTRAL_ENERGY_FIELD_NUMBER: _ClassVar[int]
    basis_size: int
    changed_matches: int
    count: int
    dirichlet_energy: float
    gamma: float
    number: int
    spectral_energy: float
    def __init__(self, number: _Optional[int] = ..., count: _Optional[int] = ..., basis_size: _Optional[int] = ..., gamma: _Optional[float] = ..., dirichlet_energy: _Optional[float] = ..., spectral_energy: _Optional[float] = ..., changed_matches: _Optional[int] = ...) -> None: ...

class StageTime(_message.Message):
    __slots__ = ["seconds", "stage"]
    SECONDS_FIELD_NUMBER: _ClassVar[int]
    STAGE_FIELD_NUMBER: _ClassVar[int]
    seconds: float
    stage: Stage
    def __init__(self, stage: _Optional[_Union[Stage, str]] = ..., seconds: _Optional[float] = ...) -> None: ...

class Stage(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = []
