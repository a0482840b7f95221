//! The equations and the unknowns of a circuit, in its own terms.

/// Many short texts in one allocation.
#[derive(Clone, Debug, Default)]
pub struct Texts {
    joined: String,
    ends: Vec<u32>,
}

impl Texts {
    /// Adds the text that is made of these pieces.
    #[inline]
    pub fn push<'a>(&mut self, pieces: impl IntoIterator<Item = &'a str>) {
        pieces.into_iter().filter(|piece| !piece.is_empty()).for_each(|piece| self.joined.push_str(piece));
        self.ends.push(self.joined.len().try_into().expect("the texts are shorter than 4 GiB"));
    }

    /// Panics if there is no such text.
    #[inline]
    pub fn get(&self, index: usize) -> &str {
        &self.joined
            [index.checked_sub(1).map_or(0, |before| self.ends[before] as usize)..self.ends[index] as usize]
    }

    /// The number of texts.
    pub fn len(&self) -> usize {
        self.ends.len()
    }

    /// Whether there is no text.
    pub fn is_empty(&self) -> bool {
        self.ends.is_empty()
    }

    /// The length of all the texts together.
    pub fn bytes(&self) -> usize {
        self.joined.len()
    }
}

/// For each row and the column of the same number, the node or the element that they belong to.
#[derive(Clone, Debug, Default)]
pub struct Labels {
    names: Texts,
    is_current: Vec<bool>,
}

impl Labels {
    /// Adds the current of an element or the voltage of a node, and returns how many unknowns there now are.
    #[inline]
    pub fn push<'a>(&mut self, name: impl IntoIterator<Item = &'a str>, is_current: bool) -> u32 {
        self.names.push(name);
        self.is_current.push(is_current);
        self.len() as u32
    }

    /// The number of unknowns.
    pub fn len(&self) -> usize {
        self.names.len()
    }

    /// Whether there is no unknown.
    pub fn is_empty(&self) -> bool {
        self.names.is_empty()
    }

    /// The length of all the names together.
    pub fn bytes(&self) -> usize {
        self.names.bytes()
    }

    /// The name of the node or the element.
    pub fn name(&self, index: usize) -> &str {
        self.names.get(index)
    }

    /// Whether the unknown is a current.
    pub fn is_current(&self, index: usize) -> bool {
        self.is_current[index]
    }

    /// `v(out)` or `i(V1)`.
    pub fn unknown(&self, column: usize) -> String {
        format!("{}({})", if self.is_current(column) { "i" } else { "v" }, self.name(column))
    }

    /// `node out` or `V1`.
    pub fn equation(&self, row: usize) -> String {
        format!("{}{}", if self.is_current(row) { "" } else { "node " }, self.name(row))
    }
}
