//! What users rely on when they move values between threads.

use polyrank::roots::{SquareSystem, groebner, homotopy};
use polyrank::{Error, Polynomial, cavity, io, pde, plot, refine, sparsity};
use std::fmt::Debug;

const fn is_shareable<T: Clone + Debug + Send + Sync + 'static>() {}

macro_rules! shareable {
    ($($Type:ty),* $(,)?) => { $(const _: () = is_shareable::<$Type>();)* };
}

shareable!(Error, Polynomial, sparsity::Cliques, io::json::Run, plot::Figure, plot::Series);
shareable!(refine::Options, refine::Refined);
shareable!(refine::continuation::Options, refine::continuation::Branch);
shareable!(SquareSystem, homotopy::Options, homotopy::Roots, std::sync::Arc<homotopy::Family>);
shareable!(groebner::Options, groebner::ExactRoots, groebner::Basis);
shareable!(pde::Field, pde::Boundary<'static>, pde::Discretization, pde::Refinement);
shareable!(pde::stability::Options, pde::stability::Spectrum, cavity::Cavity, cavity::Flow);
