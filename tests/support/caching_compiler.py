"""A compiler launcher: `caching_compiler.py CACHE COMPILER ARGUMENT...`.

Many tests build the same runtime, each from a copy of its own. An object file is taken from the
cache if the compiler, the flags and the preprocessed source are all the same.
"""

import hashlib
import os
import shutil
import subprocess
import sys

_TAKE_A_PATH = ("-o", "-c", "-MT", "-MF", "-isystem")


def main(cache, compiler, *arguments):
    if "-c" not in arguments or "-o" not in arguments:
        return subprocess.call([compiler, *arguments])
    at = arguments.index("-o")
    output = arguments[at + 1]
    # This also writes the dependency file, if one is asked for.
    others = (word for word in arguments[:at] + arguments[at + 2 :] if word != "-c")
    source = subprocess.run([compiler, "-E", "-P", *others], capture_output=True, check=False)
    if source.returncode != 0:
        return subprocess.call([compiler, *arguments])

    program = os.path.realpath(shutil.which(compiler))
    flags = [
        word
        for word in arguments
        if word.startswith("-") and not word.startswith(("-I", "-D", "-MD", *_TAKE_A_PATH))
    ]
    identity = repr((program, os.path.getmtime(program), flags)).encode()
    entry = os.path.join(cache, hashlib.sha256(identity + source.stdout).hexdigest()[:24] + ".o")
    if os.path.exists(entry):
        shutil.copyfile(entry, output)
        return 0
    status = subprocess.call([compiler, *arguments])
    if status == 0:
        os.makedirs(cache, exist_ok=True)
        os.replace(shutil.copyfile(output, f"{entry}.{os.getpid()}"), entry)
    return status


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
