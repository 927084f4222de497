// Times read.c as wasm beside Google's draco3d: node wasm.mjs NODE_MODULES MODULE TILE...
//
// Both sides copy the bytes into their memory, decode them and free the result. Only we also read it.
import assert from "node:assert";
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { basename, resolve } from "node:path";

const PAGE = 65536;
const ROOM = 64 << 20;
const [packages, module, ...paths] = process.argv.slice(2);
const draco = await createRequire(import.meta.url)(resolve(packages, "draco3d")).createDecoderModule();
const { memory, open_read_close } = (await WebAssembly.instantiate(readFileSync(module))).instance.exports;

// Rust's allocator takes only the pages that it adds itself.
const reserve = (size) => memory.grow(Math.ceil(size / PAGE)) * PAGE;
const [input, room] = [reserve(ROOM), reserve(ROOM)];

function ours(file) {
  new Uint8Array(memory.buffer, input).set(file);
  return open_read_close(input, file.length, room, ROOM);
}

function googles(stream) {
  const [decoder, cloud, address] = [new draco.Decoder(), new draco.PointCloud(), draco._malloc(stream.length)];
  draco.HEAPU8.set(stream, address);
  assert(decoder.DecodeArrayToPointCloud(address, stream.length, cloud).ok());
  const points = cloud.num_points();
  [cloud, decoder].forEach((object) => draco.destroy(object));
  draco._free(address);
  return points;
}

// As in benches/support/race.rs, but longer, since Node optimises wasm only once it has run a while.
function race(...contenders) {
  const times = contenders.map(() => []);
  for (const start = performance.now(); times[0].length < 9 || performance.now() - start < 2000; ) {
    contenders.forEach((contender, index) => {
      contender();
      const before = performance.now();
      contender();
      times[index].push(performance.now() - before);
    });
  }
  return times.map((list) => list.sort((a, b) => a - b)[list.length >> 1]);
}

const methods = [["sequential"], ["kd-tree"]];
const report = (name, ratio) => console.log(`${name.padEnd(44)}${ratio.toFixed(2).padStart(6)} x draco3d`);
for (const path of paths) {
  const file = readFileSync(path);
  const stream = file.subarray(file.indexOf("DRACO"));
  assert.equal(ours(file), googles(stream));
  const [own, peer] = race(() => ours(file), () => googles(stream));
  report(basename(path, ".pnts"), peer / own);
  // The ninth byte of a stream is its method.
  methods[stream[8]].push(peer / own);
}
for (const [method, ...ratios] of methods.reverse().filter((list) => list.length > 1)) {
  report(`${method}, geometric mean`, ratios.reduce((a, b) => a * b) ** (1 / ratios.length));
}
