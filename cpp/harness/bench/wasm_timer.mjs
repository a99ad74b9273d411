// Times splitters through the wrapper of examples/wasm, beside RegExp. bench/parts/platforms.py
// writes the job to standard input, and reads the output.
import { readFileSync } from "node:fs";
import { Splitter } from "../../../examples/wasm/splitter.mjs";

const job = JSON.parse(readFileSync(0, "utf8"));

function load(build, preset) {
  const module = readFileSync(`${job.folder}/${build}.wasm`);
  return Splitter.load(module, `pcre_to_cpp_${preset}_ends`);
}

function endsOf(result) {
  let end = 0;
  return Array.isArray(result) ? result.map((piece) => (end += Buffer.byteLength(piece))) : result;
}

function asRegExp(pattern) {
  try {
    return pattern && new RegExp(pattern, "gu");
  } catch {
    return null; // It lacks some of the syntax, such as possessive repeats.
  }
}

const runs = [];
for (const [presetNumber, [preset, pattern]] of job.presets.entries()) {
  const [simd128, portable] = [await load("simd128", preset), await load("portable", preset)];
  const regExp = asRegExp(pattern);
  for (const [textNumber, file] of job.files.entries()) {
    const bytes = readFileSync(file);
    const text = bytes.toString();
    const contenders = {
      simd128: () => simd128.ends(bytes),
      portable: () => portable.ends(bytes),
      split: () => simd128.split(text),
      ...(regExp && { RegExp: () => text.match(regExp) ?? [] }),
    };
    for (const [name, call] of Object.entries(contenders)) {
      const ends = endsOf(call());
      const check = `${ends.length} ${ends.reduce((sum, end) => sum + end, 0)}`;
      runs.push({ label: `${presetNumber} ${textNumber} ${name}`, call, check, best: Infinity });
    }
  }
}

for (let round = 0; round < job.rounds; round++) {
  for (const run of runs) {
    const start = performance.now();
    run.call();
    run.best = Math.min(run.best, (performance.now() - start) / 1000);
  }
}
for (const { label, best, check } of runs) console.log(`${label} ${best} ${check}`);
