// Prints the pieces of each text: node main.mjs build/splitter.wasm TEXT...
import { readFile } from "node:fs/promises";
import { Splitter } from "./splitter.mjs";

const [module, ...texts] = process.argv.slice(2);
const splitter = await Splitter.load(await readFile(module));
for (const text of texts) console.log(JSON.stringify(splitter.split(text)));
