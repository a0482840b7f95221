//! Vectors of eight doubles for each instruction set, and the choice between those at run time.

pub(super) const LANES: usize = 8;

/// Arithmetic on vectors. A value of the type shows that the processor has its instructions.
pub(super) trait Lanes: Copy {
    type Vector: Copy;

    fn load(self, numbers: [f64; LANES]) -> Self::Vector;
    fn store(self, vector: Self::Vector) -> [f64; LANES];
    fn add(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn sub(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn mul(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    /// [`least`] in each lane.
    fn least(self, new: Self::Vector, old: Self::Vector) -> Self::Vector;
    /// The least lane of a vector with no NaN.
    fn least_lane(self, vector: Self::Vector) -> f64;
    /// A bit for each lane in which `a > b` is false, as it is for a NaN.
    fn not_above(self, a: Self::Vector, b: Self::Vector) -> u8;

    #[inline(always)]
    fn splat(self, number: f64) -> Self::Vector {
        self.load([number; LANES])
    }
}

/// The lesser of two numbers, or `old` if `new` is NaN. Unlike `f64::min`, it is one instruction.
#[inline(always)]
pub(super) fn least(new: f64, old: f64) -> f64 {
    if new < old { new } else { old }
}

/// A computation for any [`Lanes`]. Only what is inlined into `run` gets the vector instructions.
pub(super) trait Vectorised {
    type Output;

    fn run<L: Lanes>(self, lanes: L) -> Self::Output;
}

/// An instruction set that this processor has.
#[derive(Clone, Copy)]
pub(super) enum Kernel {
    Portable,
    #[cfg(target_arch = "x86_64")]
    Avx2(super::x86::Avx2),
    #[cfg(target_arch = "x86_64")]
    Avx512(super::x86::Avx512),
}

impl Kernel {
    /// From the fastest to the portable one.
    pub(super) fn available() -> impl Iterator<Item = Self> {
        #[cfg(target_arch = "x86_64")]
        let vector =
            [super::x86::Avx512::detect().map(Self::Avx512), super::x86::Avx2::detect().map(Self::Avx2)];
        #[cfg(not(target_arch = "x86_64"))]
        let vector: [Option<Self>; 0] = [];
        vector.into_iter().flatten().chain([Self::Portable])
    }

    pub(super) fn fastest() -> Self {
        Self::available().next().unwrap_or(Self::Portable)
    }

    pub(super) fn run<V: Vectorised>(self, work: V) -> V::Output {
        match self {
            Self::Portable => work.run(Portable),
            #[cfg(target_arch = "x86_64")]
            Self::Avx2(lanes) => lanes.run(work),
            #[cfg(target_arch = "x86_64")]
            Self::Avx512(lanes) => lanes.run(work),
        }
    }
}

#[derive(Clone, Copy)]
struct Portable;

macro_rules! lane_by_lane {
    ($($name:ident: $operation:expr),*) => {$(
        #[inline(always)]
        fn $name(self, a: [f64; LANES], b: [f64; LANES]) -> [f64; LANES] {
            std::array::from_fn(|lane| $operation(a[lane], b[lane]))
        }
    )*};
}

impl Lanes for Portable {
    type Vector = [f64; LANES];

    lane_by_lane!(add: std::ops::Add::add, sub: std::ops::Sub::sub, mul: std::ops::Mul::mul, least: least);

    #[inline(always)]
    fn load(self, numbers: [f64; LANES]) -> [f64; LANES] {
        numbers
    }

    #[inline(always)]
    fn store(self, vector: [f64; LANES]) -> [f64; LANES] {
        vector
    }

    #[inline(always)]
    fn least_lane(self, vector: [f64; LANES]) -> f64 {
        vector.into_iter().fold(f64::INFINITY, least)
    }

    #[inline(always)]
    fn not_above(self, a: [f64; LANES], b: [f64; LANES]) -> u8 {
        !(0..LANES).fold(0, |above, lane| above | u8::from(a[lane] > b[lane]) << lane)
    }
}
