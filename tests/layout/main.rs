//! The rules of `docs/architecture.md` that the compiler does not hold.

mod imports;
mod layers;
mod threads;
