// node match.js HOST:PORT SOURCE.obj TARGET.obj LANDMARKS: prints each source vertex's target vertex.
// It needs @grpc/grpc-js and @grpc/proto-loader, and the protos in $PROTO_DIR or /usr/include.
const fs = require("node:fs");
const grpc = require("@grpc/grpc-js");
const loader = require("@grpc/proto-loader");

const CHUNK = 100_000;

const rowsOf = (path) =>
  fs.readFileSync(path, "utf8").trim().split("\n").map((line) => line.trim().split(/\s+/));

function upload(service, triangleObj) {
  const rows = rowsOf(triangleObj);
  const positions = rows.flatMap((row) => (row[0] === "v" ? row.slice(1, 4).map(Number) : []));
  const triangles = rows.flatMap((row) => (row[0] === "f" ? row.slice(1).map((c) => parseInt(c) - 1) : []));
  return new Promise((resolve, reject) => {
    const stream = service.uploadMesh((error, reply) => (error ? reject(error) : resolve(reply.mesh.id)));
    stream.write({ vertexCount: positions.length / 3, triangleCount: triangles.length / 3 });
    for (let i = 0; i < Math.max(positions.length, triangles.length); i += CHUNK) {
      stream.write({ positions: positions.slice(i, i + CHUNK), triangles: triangles.slice(i, i + CHUNK) });
    }
    stream.end();
  });
}

async function main(address, source, target, landmarks) {
  const definition = loader.loadSync("smoothmap/v1/service.proto", {
    includeDirs: [process.env.PROTO_DIR ?? "/usr/include"],
    enums: String,
  });
  const { CorrespondenceService } = grpc.loadPackageDefinition(definition).smoothmap.v1;
  const service = new CorrespondenceService(address, grpc.credentials.createInsecure());
  const pairs = rowsOf(landmarks).map((row) => row.map(Number));
  const events = service.refineMap({
    sourceId: await upload(service, source),
    targetId: await upload(service, target),
    landmarks: { source: pairs.map((pair) => pair[0]), target: pairs.map((pair) => pair[1]) },
  });
  for await (const { mapChunk, summary } of events) {
    if (mapChunk?.direction === "DIRECTION_FORWARD") console.log(mapChunk.map.vertices.join("\n"));
    for (const warning of summary?.warnings ?? []) console.error("warning:", warning.message);
  }
}

main(...process.argv.slice(2)).catch((error) => {
  console.error(error.message);
  process.exitCode = 1;
});
