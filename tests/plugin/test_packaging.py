"""Each kind of `pip install`, into an environment of its own, and what can be built after it."""

import sys
import venv
import zipfile
from pathlib import Path

import pytest

from pcre_cpp_gen import __version__
from plugin.projects import (
    EXAMPLES,
    Project,
    built_example,
    copy_of_repository,
    fetch_with_pip,
    git_url_of_copy,
    run,
    tool,
    write_files,
)

# Without pip's temporary paths in it, the module is compiled only once.
FLAGS = "-O0 -DNDEBUG -Wno-builtin-macro-redefined -U__FILE__ -D__FILE__=__VERSION__"
UNOPTIMISED = {"SKBUILD_CMAKE_DEFINE": f"CMAKE_CXX_FLAGS_RELEASE={FLAGS};CMAKE_UNITY_BUILD=ON"}
SPLIT = "import pcre_cpp_gen as p; print(p.splitter('gpt2').split('Hello, world'))"


class Environment:
    """A virtual environment whose pip knows only the wheels in one folder."""

    def __init__(self, root):
        self.wheels = root / "wheels"
        self.bin = root / "my venv" / "bin"
        fetch_with_pip("download", "--dest", self.wheels, "pybind11", "scikit-build-core")
        venv.create(self.bin.parent, symlinks=True, with_pip=True)

    def python(self, *arguments, interpreter=None):
        offline = {"PIP_NO_INDEX": "1", "PIP_FIND_LINKS": self.wheels.as_uri()}
        python = interpreter or self.bin / "python"
        return run(python, *arguments, cwd=self.wheels.parent, **offline, **UNOPTIMISED)

    def install(self, *arguments):
        self.python("-m", "pip", "uninstall", "--yes", "pcre-cpp-gen")
        self.python("-m", "pip", "install", "--no-cache-dir", *arguments)

    def cmake_dir(self):
        return Path(run(self.bin / "pcre-to-cpp", "--cmake-dir").rstrip("\n"))


@pytest.fixture(scope="module")
def environment(tmp_path_factory):
    tool("cmake")
    tool("ninja")
    return Environment(tmp_path_factory.mktemp("packaging"))


@pytest.fixture(scope="module")
def wheel(environment, tmp_path_factory):
    """pip builds it from the sdist, as it does when it is asked to install that."""
    root = tmp_path_factory.mktemp("sdist")
    source = copy_of_repository(root / "source")
    environment.python("-m", "build", "--sdist", "-o", root, source, interpreter=sys.executable)
    sdist = root / f"pcre_cpp_gen-{__version__}.tar.gz"
    environment.python("-m", "pip", "wheel", "--no-cache-dir", "-w", environment.wheels, sdist)
    return next(environment.wheels.glob(f"pcre_cpp_gen-{__version__}-*.whl"))


def check_installation(environment, folder):
    assert environment.python("-c", SPLIT) == "['Hello', ',', ' world']\n"
    project = built_example("find_package", folder, f"-DPcreToCpp_DIR={environment.cmake_dir()}")
    assert project.output("print_words", "one 1234") == ["one", "123", "4"]


def test_wheel_and_sdist(environment, wheel, tmp_path):
    environment.install(wheel)
    assert environment.cmake_dir().is_relative_to(environment.bin.parent.resolve())
    check_installation(environment, tmp_path)


def test_the_wheel_holds_the_licences_and_stubs_and_nothing_stray(wheel):
    paths = [Path(name) for name in zipfile.ZipFile(wheel).namelist()]
    assert {"LICENSE", "LICENSE-UNICODE.txt", "py.typed", "_native.pyi"} <= {p.name for p in paths}
    beside = {f"pcre_cpp_gen-{__version__}.{kind}" for kind in ("data", "dist-info")}
    assert {p.parts[0] for p in paths} == {"pcre_cpp_gen", *beside}
    assert not [path for path in paths if path.suffix in (".a", ".pyc") or "harness" in path.parts]


def test_cmake_finds_a_wheel_and_its_presets_by_the_path(environment, wheel, tmp_path):
    environment.install(wheel)
    body = f"""
        cmake_minimum_required(VERSION 3.20)
        project(consumer LANGUAGES CXX)
        set(ENV{{PATH}} "{environment.bin}:$ENV{{PATH}}")
        find_package(PcreToCpp 0.1 CONFIG REQUIRED)
        message("found ${{PcreToCpp_DIR}}")
        pcre_to_cpp(model PRESET gpt2)
    """
    write_files(tmp_path, {"CMakeLists.txt": body})
    assert f"found {environment.bin.parent}" in Project(tmp_path, tmp_path / "build").configure()
    assert "'ll" in next(tmp_path.rglob("model_split.cpp")).read_text()


def test_git_url(environment, tmp_path):
    environment.install(f"git+{git_url_of_copy(tmp_path / 'origin')}")
    check_installation(environment, tmp_path / "build")


def test_editable(environment, tmp_path):
    source = copy_of_repository(tmp_path / "source")
    environment.install("--editable", source)
    assert environment.cmake_dir() == source.resolve() / "cmake"
    check_installation(environment, tmp_path / "build")

    # Without build isolation, scikit-build-core finds the editable install by its entry point.
    project = {
        "pyproject.toml": (EXAMPLES / "scikit_build" / "pyproject.toml").read_text(),
        "CMakeLists.txt": (
            "cmake_minimum_required(VERSION 3.20)\nproject(user LANGUAGES CXX)\n"
            "find_package(PcreToCpp 0.1 CONFIG REQUIRED)\npcre_to_cpp(w a)\n"
            "set_target_properties(pcre_to_cpp_w PcreToCppRuntime PROPERTIES EXCLUDE_FROM_ALL ON)\n"
        ),
    }
    write_files(tmp_path / "user", project)
    environment.python("-m", "pip", "install", "scikit-build-core")
    options = ("--no-build-isolation", "--wheel-dir", tmp_path, "-v")
    log = environment.python("-m", "pip", "wheel", *options, tmp_path / "user")
    assert "Successfully built hashtags" in log


def test_scikit_build_project_ships_its_own_splitter(environment, wheel):
    environment.install(EXAMPLES / "scikit_build")
    script = (
        "import hashtags, importlib.util as u;"
        "print(hashtags.find('#one and #zwölf!'), u.find_spec('pcre_cpp_gen'))"
    )
    assert environment.python("-X", "utf8", "-c", script) == "['#one', '#zwölf'] None\n"
