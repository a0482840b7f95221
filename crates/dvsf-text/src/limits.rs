//! The limits on input. Past one, the text is refused with a message that names it.

/// The length of a problem file, in bytes.
pub const FILE_BYTES: usize = 1 << 30;

/// The number of rows or columns in a Matrix Market header.
pub const SIZE: usize = 100_000_000;

/// The number of rows or columns that a header may claim in a file of fewer bytes than that.
pub const UNBACKED_SIZE: usize = 2_000_000;

/// The magnitude of a power of the operator, the variable, a parameter or a function.
pub const DEGREE: u32 = 100_000;

/// The magnitude of a power of the operator in a file with `symbols`.
pub const WEIGHT: u64 = dvsf_model::MatrixTerm::MOST_WEIGHT;

/// The depth of brackets and of stacked powers.
pub const NESTING: usize = 200;

/// The numbers, names and operations in one entry or equation.
pub const ENTRY_PARTS: usize = 8_000_000;

/// The numbers, names and signs in a file that is in another system's notation, or has no list of unknowns.
pub const NOTATION_PARTS: usize = 4_000_000;

/// The symbols and operations in a `let` that is not linear in its symbols.
pub const ABBREVIATION_SIZE: u64 = 500;

/// The digits of a number.
pub const DIGITS: usize = 100_000;

/// The magnitude of a decimal exponent, as in `1e-300`.
pub const DECIMAL_EXPONENT: u32 = 5_000;

/// The work of expanding a file, in operations on small numbers, beyond [`WORK_PER_BYTE`].
pub const WORK: u64 = 40_000_000;

/// The further work that each byte of an entry or an equation may cause.
pub const WORK_PER_BYTE: u64 = 64;

/// By how much the terms of the expanded matrix may outnumber the bytes of the file.
pub const EXTRA_TERMS: usize = 4_000_000;

/// The symbols and numbers in an entry that is not linear in its symbols, once its powers are written out.
pub const FORMULA_SIZE: u64 = 100_000;

/// The order of a derivative in a nonlinear system.
pub const NONLINEAR_ORDER: u32 = 100;

/// The operations in a nonlinear system and its derivatives, beyond [`GRAPH_NODES_PER_BYTE`].
pub const GRAPH_NODES: usize = 2_000_000;

/// The further operations that each byte of its text may cause.
pub const GRAPH_NODES_PER_BYTE: usize = 4;
