//! Exists so that cargo sets `OUT_DIR`, by which the macro finds the target directory for its
//! cache.

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
}
