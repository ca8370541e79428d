"""No layer includes one above it."""
import re
import unittest

from harness import ROOT

# What each may include, beside itself and all that those may.
BENEATH = {
    "core/base": [], "core/numeric": ["core/base"], "core/surface": ["core/numeric"],
    "core/solve": ["core/surface"], "core/judge": ["core/solve"], "core/match": ["core/judge"],
    "platform": ["core/base"], "asset": ["core/surface"], "proto": ["asset"],
    "transfer": ["core/solve", "proto"], "server": ["core/match", "platform", "transfer"],
    "client": ["platform", "transfer"]}
EXCEPTIONS = {("client/cli/main.cc", "server")}  # it embeds the server


def layer_of(path):
    return next((layer for layer in BENEATH if path.startswith(layer + "/")), None)


def reach_of(layer):
    return {layer}.union(*map(reach_of, BENEATH[layer]))


class Layers(unittest.TestCase):
    def test_each_includes_only_what_lies_beneath_it(self):
        includes = {
            (str(path.relative_to(ROOT)), layer_of(included))
            for layer in BENEATH for path in (ROOT / layer).rglob("*")
            if path.suffix in (".h", ".cc")
            for included in re.findall(r'#include "(.*)"', path.read_text())}
        self.assertEqual({layer for _, layer in includes} - {None}, set(BENEATH))
        self.assertEqual({(path, layer) for path, layer in includes
                          if layer not in {None, *reach_of(layer_of(path))}}, EXCEPTIONS)
