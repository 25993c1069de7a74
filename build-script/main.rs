//! What is done once at build time, so that a run starts sooner.

mod linking;
mod runtime;

fn main() -> std::io::Result<()> {
    println!("cargo::rerun-if-changed=build-script");
    runtime::write_index()?;
    linking::prefer_static()
}
