//! The limits on a netlist. Past one, it is refused with a message that names it.

/// The bytes of a netlist and of the files that it includes.
pub const BYTES: usize = 1 << 30;

/// The number of `.include` and `.lib` lines that are followed.
pub const INCLUSIONS: usize = 10_000;

/// The depth of included files, of subcircuit definitions and instances, and of `.if` blocks.
pub const NESTING: usize = 100;

/// The lines that subcircuits and repeated inclusions may add to those that the files hold. A transistor or a diode
/// counts once for each part of its model.
pub const EXPANDED_LINES: usize = 4_000_000;

/// The bytes of text and of names that they may add.
pub const EXPANDED_BYTES: usize = 1 << 28;

/// The length of the name of an element.
pub const NAME_BYTES: usize = 1000;

/// The depth of brackets in an expression, together with that of the parameters and functions that it uses.
pub const EXPRESSION_DEPTH: usize = 250;

/// The work of evaluating expressions, in operations on small numbers, beyond [`WORK_PER_BYTE`].
pub const WORK: usize = 30_000_000;

/// The further work that each byte of the files may cause.
pub const WORK_PER_BYTE: usize = 16;

/// The bits in the numerator and the denominator of a value together.
pub const VALUE_BITS: u64 = 4096;

/// The number of independent square roots that are kept exact. With more, each is taken to 15 digits.
pub const SQUARE_ROOTS: usize = 3;
