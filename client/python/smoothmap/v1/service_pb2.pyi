from smoothmap.v1 import evaluate_pb2 as _evaluate_pb2
from smoothmap.v1 import mesh_pb2 as _mesh_pb2
from smoothmap.v1 import refine_pb2 as _refine_pb2
from smoothmap.v1 import transfer_pb2 as _transfer_pb2
from google.protobuf import descriptor as _descriptor
from typing import ClassVar as _ClassVar

DESCRIPTOR: _descriptor.FileDescriptor
