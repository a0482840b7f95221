//! What a list of the file's contents shows.

use std::fmt;

/// A numeric or logical array in a MAT-file. `Display` writes its name and its size.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Variable {
    /// Its name, with the way to it if it lies in a struct or a cell: `A`, `sys.E`, `C{2}`.
    pub name: String,
    /// Its length along each dimension.
    pub size: Vec<usize>,
    /// Whether only its nonzero entries are stored.
    pub is_sparse: bool,
}

impl fmt::Display for Variable {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let size: Vec<String> = self.size.iter().map(usize::to_string).collect();
        write!(f, "{} ({}{})", self.name, size.join(" × "), if self.is_sparse { ", sparse" } else { "" })
    }
}

/// A stored name, up to its first zero byte.
pub(crate) fn name(bytes: &[u8]) -> String {
    /// MATLAB's names are far shorter.
    const LONGEST: usize = 255;
    let end = bytes.iter().take(LONGEST).take_while(|&&byte| byte != 0).count();
    String::from_utf8_lossy(&bytes[..end]).replace(char::is_control, "?")
}
