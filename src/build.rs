//! The build script: lists every file under `programs/`, for the library to embed.

use std::path::{Path, PathBuf};
use std::{env, fs, io};

fn main() -> io::Result<()> {
    println!("cargo::rerun-if-changed=programs");
    let mut paths = Vec::new();
    if Path::new("programs").is_dir() {
        collect("", &mut paths)?;
    }
    paths.sort();
    let entries: String = paths
        .iter()
        .map(|path| {
            let file = format!(r#"concat!(env!("CARGO_MANIFEST_DIR"), "/programs/", {path:?})"#);
            format!("({path:?}, include_str!({file})),\n")
        })
        .collect();
    let out = PathBuf::from(env::var_os("OUT_DIR").expect("cargo sets OUT_DIR"));
    fs::write(out.join("programs.rs"), format!("&[\n{entries}]"))
}

/// Adds the files in `programs/{folder}`, where `folder` is empty or ends with a slash.
fn collect(folder: &str, paths: &mut Vec<String>) -> io::Result<()> {
    for entry in fs::read_dir(Path::new("programs").join(folder))? {
        let entry = entry?;
        let path = format!("{folder}{}", entry.file_name().to_string_lossy());
        if entry.path().is_dir() {
            collect(&format!("{path}/"), paths)?;
        } else if [".si", ".hsi", ".smau", ".toml"]
            .iter()
            .any(|end| path.ends_with(end))
        {
            paths.push(path);
        }
    }
    Ok(())
}
