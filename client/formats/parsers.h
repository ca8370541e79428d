// One parser a format. Each takes a whole file, and names the place and cause of an error.
#pragma once

#include <string_view>

#include "client/asset/asset.h"
#include "client/text/line_reader.h"

namespace smoothmap {

StatusOr<Asset> ParseObj(std::string_view bytes);
StatusOr<Asset> ParseOff(std::string_view bytes);
StatusOr<Asset> ParsePly(std::string_view bytes);
// Corners at the same place are one vertex, and vertices are numbered by first use.
StatusOr<Asset> ParseStl(std::string_view bytes);

// Fills in those of the appearance's materials that an MTL file defines, and lists their images,
// with `directory` before their paths. What it does not understand it passes over.
void ParseMtl(std::string_view bytes, const std::string& directory, Appearance& appearance);

// Adds the vertex whose coordinates start at `field`.
Status AddVertex(const LineReader& line, size_t field, Asset& asset);

// Sets the last vertex's colour from `count` fields, 3 or 4; earlier vertices without one are
// white.
Status AddColour(const LineReader& line, size_t field, size_t count, Asset& asset);

// Completes the colours. They may be written from 0 to 1 or from 0 to 255, which only the whole
// file shows.
void NormaliseColours(Asset& asset);

}  // namespace smoothmap
