// node transfer.js HOST:PORT SOURCE TARGET OUT [LANDMARKS]: what `smoothmap transfer` does, remotely.
// It needs @grpc/grpc-js and @grpc/proto-loader, and the protos in $PROTO_DIR or /usr/include.
const fs = require("node:fs");
const path = require("node:path");
const { Readable } = require("node:stream");
const grpc = require("@grpc/grpc-js");
const loader = require("@grpc/proto-loader");

const CHUNK = 1 << 20;

function* partsOf(spec, files) {
  yield { spec };
  for (const [field, bytes] of Object.entries(files)) {
    for (let i = 0; i < bytes.length; i += CHUNK) yield { [field]: bytes.subarray(i, i + CHUNK) };
  }
}

async function main(address, source, target, out, landmarks) {
  if (!out) throw new Error("usage: node transfer.js HOST:PORT SOURCE TARGET OUT [LANDMARKS]");
  const definition = loader.loadSync("smoothmap/v1/service.proto", {
    includeDirs: [process.env.PROTO_DIR ?? "/usr/include"],
  });
  const { CorrespondenceService } = grpc.loadPackageDefinition(definition).smoothmap.v1;
  const service = new CorrespondenceService(address, grpc.credentials.createInsecure());

  const files = { sourceChunk: fs.readFileSync(source), targetChunk: fs.readFileSync(target) };
  const spec = {
    source: { name: path.basename(source), size: files.sourceChunk.length },
    target: { name: path.basename(target), size: files.targetChunk.length },
    outName: path.basename(out),
    landmarksFile: landmarks && fs.readFileSync(landmarks),
  };
  const call = service.transferAsset();
  Readable.from(partsOf(spec, files)).pipe(call);

  const results = new Map();
  for await (const { note, fileChunk, summary } of call) {
    if (note) console.error("note:", note);
    if (fileChunk && !results.has(fileChunk.name)) results.set(fileChunk.name, []);
    if (fileChunk?.data) results.get(fileChunk.name).push(fileChunk.data);
    if (!summary) continue;
    for (const warning of summary.match.warnings ?? []) console.error("warning:", warning.message);
    for (const [name, chunks] of results) {
      fs.writeFileSync(path.join(path.dirname(out), path.basename(name)), Buffer.concat(chunks));
    }
  }
}

main(...process.argv.slice(2)).catch((error) => {
  console.error(error.message);
  process.exitCode = 1;
});
