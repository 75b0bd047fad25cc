//! What a source draws.

/// A point of the surrogate to start from.
pub(in crate::search::field) struct Start {
    pub(in crate::search::field) point: Vec<f64>,
    /// The ids of the classes that it was made from. Falling back on one of them shows nothing.
    pub(in crate::search::field) parents: Vec<usize>,
    /// The state that it adds a pattern to, if the height of that is still to be balanced.
    pub(in crate::search::field) ground: Option<Vec<f64>>,
}
