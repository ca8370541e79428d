#include "client/cli/batch/page.h"

#include <absl/strings/escaping.h>
#include <absl/strings/str_replace.h>

#include <filesystem>

#include "client/io/file.h"
#include "core/base/text.h"

namespace smoothmap::cli {
namespace {

constexpr std::string_view kPageHead = R"(<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy"
      content="default-src 'none'; img-src data:; style-src 'unsafe-inline'">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>smoothmap batch</title>
<style>
body { max-width: 1400px; margin: 0 auto; padding: 0 16px; color: #22262c; background: #fff;
       font: 15px/1.4 system-ui, sans-serif; overflow-wrap: anywhere; }
article { display: flex; flex-wrap: wrap; gap: 16px; margin: 12px 0; padding: 8px 12px;
          border: 1px solid #d5d9df; border-left: 6px solid var(--tone); --tone: #3a9459; }
article.doubtful { --tone: #b56a00; }
article.failed { --tone: #c4321f; }
article div { flex: 1 1 320px; }
img { max-width: 100%; align-self: start; }
h2 { margin: 4px 0; font-size: 1.1em; }
p, ul { margin: 6px 0; color: #59616c; }
ul { padding-left: 18px; }
.warnings, h2 small { color: var(--tone); }
</style>
)";

// All text enters the page through this.
std::string Escaped(std::string_view text) {
  return absl::StrReplaceAll(
      Printable(text),
      {{"&", "&amp;"}, {"<", "&lt;"}, {">", "&gt;"}, {"\"", "&quot;"}, {"'", "&#39;"}});
}

// A receipt may have been edited, so nothing is taken for granted of an entry.
std::string TextIn(const Json& value, const char* key = nullptr) {
  if (key != nullptr) return value.contains(key) ? TextIn(value[key]) : "";
  return value.is_string() ? value.get<std::string>() : value.dump();
}

std::string ListOf(const Json& lines, const char* kind, const char* key = nullptr) {
  std::string items;
  for (const Json& line : lines) items += fmt::format("<li>{}</li>\n", Escaped(TextIn(line, key)));
  return items.empty() ? "" : fmt::format("<ul class=\"{}\">\n{}</ul>\n", kind, items);
}

std::string_view VerdictOn(const Json& entry) {
  if (entry.contains("error")) return "failed";
  return entry.value("warnings", Json()).empty() ? "done" : "doubtful";
}

std::string ArticleOn(const Json& entry) {
  const std::string target = TextIn(entry, "target");
  std::string html = fmt::format(
      "<article class=\"{0}\">\n<div>\n<h2>{1} <small>{0}</small></h2>\n<p>{2} onto {3}</p>\n",
      VerdictOn(entry), Escaped(std::filesystem::path(target).filename().string()),
      Escaped(TextIn(entry, "source")), Escaped(target));
  if (entry.contains("error"))
    return html + ListOf(Json::array({entry["error"]}), "warnings", "message") +
           "</div>\n</article>\n";
  std::string facts = TextIn(entry, "out");
  for (const char* key : {"vertices", "joints", "morph_targets", "animations"}) {
    if (entry.value(key, Json(0)) != 0) facts += fmt::format(", {} {}", key, TextIn(entry, key));
  }
  html += fmt::format("<p>{}</p>\n{}{}</div>\n", Escaped(facts),
                      ListOf(entry.value("warnings", Json()), "warnings", "message"),
                      ListOf(entry.value("notes", Json()), "notes"));
  if (const std::string jpeg = ReadFile(TextIn(entry, "picture")).value_or(""); !jpeg.empty())
    html += fmt::format("<img alt=\"The result\" src=\"data:image/jpeg;base64,{}\">\n",
                        absl::Base64Escape(jpeg));
  return html + "</article>\n";
}

}  // namespace

std::string FormatBatchPage(const Json& report, const std::string& summary) {
  std::string html = fmt::format("{}<h1>{}</h1>\n", kPageHead, Escaped(summary));
  for (const std::string_view verdict : {"failed", "doubtful", "done"}) {
    for (const Json& entry : report["pairs"]) {
      if (VerdictOn(entry) == verdict) html += ArticleOn(entry);
    }
  }
  return html + "</html>\n";
}

}  // namespace smoothmap::cli
