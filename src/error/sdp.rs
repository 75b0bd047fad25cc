/// What is wrong with a semidefinite program. Blocks, rows and variables are counted from 0.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum SdpError {
    /// An entry names a block that was not added.
    #[error("there is no block {block}: the SDP has {blocks}")]
    #[non_exhaustive]
    NoSuchBlock {
        /// The block named.
        block: usize,
        /// How many there are.
        blocks: usize,
    },
    /// An entry, a cost or an equality names a variable that does not exist.
    #[error("there is no variable {variable}: the SDP has {variables}")]
    #[non_exhaustive]
    NoSuchVariable {
        /// The variable named.
        variable: usize,
        /// How many there are.
        variables: usize,
    },
    /// An entry lies outside its block, or off the diagonal of a linear block.
    #[error("block {block} has no entry ({row}, {column})")]
    #[non_exhaustive]
    NoSuchEntry {
        /// The block.
        block: usize,
        /// The entry's row.
        row: usize,
        /// The entry's column.
        column: usize,
    },
    /// A block has no rows.
    #[error("block {block} is empty")]
    #[non_exhaustive]
    EmptyBlock {
        /// The block.
        block: usize,
    },
    /// A matrix entry is NaN or infinite.
    #[error("block {block} holds a NaN or infinite number")]
    #[non_exhaustive]
    NonFiniteEntry {
        /// The block.
        block: usize,
    },
    /// A backend could not take the problem.
    #[error("the SDP backend {backend} failed: {cause}")]
    Backend {
        /// The backend's name.
        backend: String,
        /// Its own words.
        cause: String,
    },
}
