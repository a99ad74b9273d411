// Wraps splitter.wasm, in node or a browser:
//
//   const splitter = await Splitter.load(bytesOfTheModule);
//   splitter.split("Hello, world");  // ["Hello", ",", " world"]

const encoder = new TextEncoder();
const LONGEST_TEXT = 2 ** 28; // In bytes. With its ends, it has to fit in 2 GiB.

export class Splitter {
  #wasm;
  #findEnds;
  #address = 0; // Of room for `#capacity` ends, and then as many bytes of text.
  #capacity = 0;

  // `name` is that of the exported function.
  static async load(bytes, name = "ends") {
    const module = await WebAssembly.compile(bytes);
    // The C library's imports only report: that memory has grown, or why it is about to trap.
    const imports = {};
    for (const { module: from, name } of WebAssembly.Module.imports(module)) {
      (imports[from] ??= {})[name] = () => 0;
    }
    return new Splitter((await WebAssembly.instantiate(module, imports)).exports, name);
  }

  constructor(wasm, name) {
    this.#wasm = wasm;
    this.#findEnds = wasm[name];
    wasm._initialize?.();
  }

  // Where each piece of UTF-8 `bytes` ends. The next call overwrites the result.
  ends(bytes) {
    this.#room(bytes.length).set(bytes);
    return this.#ends(bytes.length);
  }

  // The pieces of a string.
  split(text) {
    const bytes = this.#room(3 * text.length);
    const size = encoder.encodeInto(text, bytes).written;
    const ends = this.#ends(size);
    if (size !== text.length) countInUtf16(this.#room(size), ends);
    const pieces = new Array(ends.length);
    for (let i = 0, start = 0; i < ends.length; start = ends[i++]) {
      pieces[i] = text.slice(start, ends[i]);
    }
    return pieces;
  }

  // The view is good until the module's memory next grows.
  #room(size) {
    if (size > this.#capacity) {
      const address = size <= LONGEST_TEXT ? this.#wasm.realloc(this.#address, 5 * size) >>> 0 : 0;
      if (address === 0) throw new RangeError(`no memory for a text of ${size} bytes`);
      [this.#address, this.#capacity] = [address, size];
    }
    return new Uint8Array(this.#wasm.memory.buffer, this.#address + 4 * this.#capacity, size);
  }

  #ends(size) {
    const text = this.#address + 4 * this.#capacity;
    const count = this.#findEnds(text, size, this.#address, this.#capacity);
    if (count === -1) throw new Error("the splitter ran out of memory or steps");
    return new Uint32Array(this.#wasm.memory.buffer, this.#address, count);
  }
}

// By the high nibble of a byte: the UTF-16 units of the character that it starts.
const UNITS = Uint8Array.of(1, 1, 1, 1, 1, 1, 1, 1, 0, 0, 0, 0, 1, 1, 1, 2);

function countInUtf16(bytes, ends) {
  for (let i = 0, at = 0, units = 0; i < ends.length; ends[i++] = units) {
    for (const end = ends[i]; at < end; at++) units += UNITS[bytes[at] >> 4];
  }
}
