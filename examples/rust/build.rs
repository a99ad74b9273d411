//! Generates the splitter, and compiles it into a static library.
//!
//! PYTHON names an interpreter that has pcre-cpp-gen. CXX, CXXFLAGS and AR are as usual.

use std::env;
use std::path::PathBuf;
use std::process::Command;

/// What to generate. `--pattern` and `--tokenizer-json` would do as well.
const SPLITTER: [&str; 2] = ["--preset", "llama3"];

fn main() {
    println!("cargo:rerun-if-changed=build.rs");
    let target = env::var("TARGET").expect("cargo sets TARGET");

    run(
        tool("PYTHON", if cfg!(windows) { "python" } else { "python3" })
            .args([
                "-m",
                "pcre_cpp_gen",
                "--name",
                "model",
                "--output",
                "model_split.cpp",
            ])
            .args(SPLITTER),
    );

    // Optimised in every profile, as vector code is many times slower without.
    let flags = setting("CXXFLAGS", "");
    if target.ends_with("msvc") {
        let features = env::var("CARGO_CFG_TARGET_FEATURE").unwrap_or_default();
        run(tool("CXX", "cl")
            .args([
                "/nologo",
                "/std:c++17",
                "/O2",
                "/EHsc",
                "/c",
                "model_split.cpp",
            ])
            .arg(if features.contains("crt-static") {
                "/MT"
            } else {
                "/MD"
            })
            .args(flags.split_whitespace()));
        run(tool("AR", "lib").args(["/nologo", "/out:model_split.lib", "model_split.obj"]));
    } else {
        run(tool("CXX", "c++")
            .args(["-std=c++17", "-O2", "-c", "model_split.cpp"])
            .args((!target.contains("windows")).then_some("-fPIC"))
            .args(flags.split_whitespace()));
        run(tool("AR", "ar").args(["crs", "libmodel_split.a", "model_split.o"]));
        let has_libcxx = ["apple", "freebsd", "gnullvm"]
            .iter()
            .any(|name| target.contains(name));
        println!(
            "cargo:rustc-link-lib={}",
            if has_libcxx { "c++" } else { "stdc++" }
        );
    }
    println!(
        "cargo:rustc-link-search=native={}",
        output_folder().display()
    );
    println!("cargo:rustc-link-lib=static=model_split");
}

fn output_folder() -> PathBuf {
    env::var_os("OUT_DIR").expect("cargo sets OUT_DIR").into()
}

fn setting(variable: &str, default: &str) -> String {
    println!("cargo:rerun-if-env-changed={variable}");
    env::var(variable).unwrap_or_else(|_| default.to_owned())
}

fn tool(variable: &str, default: &str) -> Command {
    let mut command = Command::new(setting(variable, default));
    command.current_dir(output_folder());
    command
}

fn run(command: &mut Command) {
    match command.status() {
        Ok(status) if status.success() => {}
        Ok(status) => panic!("{command:?} failed with {status}"),
        Err(error) => panic!("cannot run {command:?}: {error}"),
    }
}
