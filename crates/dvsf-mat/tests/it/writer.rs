//! Writes MAT-files, from the format's description.

#[derive(Clone, Copy, Debug)]
pub(crate) struct Writer {
    pub(crate) is_big: bool,
    pub(crate) is_compressed: bool,
}

pub(crate) const PLAIN: Writer = Writer { is_big: false, is_compressed: false };

impl Writer {
    fn ordered(self, little: &[u8]) -> Vec<u8> {
        if self.is_big { little.iter().rev().copied().collect() } else { little.to_vec() }
    }

    pub(crate) fn words(self, words: &[usize]) -> Vec<u8> {
        words.iter().flat_map(|&word| self.ordered(&(word as u32).to_le_bytes())).collect()
    }

    fn element(self, kind: usize, content: &[u8]) -> Vec<u8> {
        let is_small = (1..=4).contains(&content.len());
        let mut bytes = if is_small {
            self.words(&[content.len() << 16 | kind])
        } else {
            self.words(&[kind, content.len()])
        };
        bytes.extend(content);
        bytes.resize(bytes.len().next_multiple_of(8), 0);
        bytes
    }

    /// `kind` is the type of element: 1, 3, 5 and 12 are signed integers, 7 is single and 9 is double.
    pub(crate) fn numbers(self, kind: usize, values: &[f64]) -> Vec<u8> {
        let one = |&x: &f64| match kind {
            1 | 2 => vec![x as i64 as u8],
            3 | 4 => self.ordered(&(x as i16).to_le_bytes()),
            5 | 6 => self.ordered(&(x as i32).to_le_bytes()),
            7 => self.ordered(&(x as f32).to_le_bytes()),
            9 => self.ordered(&x.to_le_bytes()),
            12 => self.ordered(&(x as i64).to_le_bytes()),
            _ => self.ordered(&(x as u64).to_le_bytes()),
        };
        self.element(kind, &Vec::from_iter(values.iter().flat_map(one)))
    }

    pub(crate) fn array(self, flags: usize, name: &str, size: &[usize], body: &[Vec<u8>]) -> Vec<u8> {
        let head = [
            self.element(6, &self.words(&[flags, 0])),
            self.element(5, &self.words(size)),
            self.element(1, name.as_bytes()),
        ];
        self.element(14, &[head.concat(), body.concat()].concat())
    }

    /// The values go column by column.
    pub(crate) fn dense(self, name: &str, size: &[usize], values: &[f64]) -> Vec<u8> {
        self.array(6, name, size, &[self.numbers(9, values)])
    }

    /// The rows and the starts of the columns, for the cells that are stored.
    pub(crate) fn pattern(self, [rows, columns]: [usize; 2], is_stored: &[bool]) -> Vec<u8> {
        let places = Vec::from_iter((0..rows * columns).filter(|&at| is_stored[at]));
        let starts =
            Vec::from_iter((0..=columns).map(|column| places.partition_point(|&at| at < column * rows)));
        [
            self.element(5, &self.words(&Vec::from_iter(places.iter().map(|at| at % rows)))),
            self.element(5, &self.words(&starts)),
        ]
        .concat()
    }

    pub(crate) fn structure(self, name: &str, count: usize, fields: &[&str], values: &[Vec<u8>]) -> Vec<u8> {
        let names: String = fields.iter().map(|field| format!("{field:\0<8}")).collect();
        self.array(
            2,
            name,
            &[1, count],
            &[self.element(5, &self.words(&[8])), self.element(1, names.as_bytes()), values.concat()],
        )
    }

    /// An object such as a string or a table, which has no size.
    pub(crate) fn opaque(self, name: &str) -> Vec<u8> {
        self.element(
            14,
            &[
                self.element(6, &self.words(&[17, 0])),
                self.element(1, name.as_bytes()),
                self.element(1, b"MCOS"),
            ]
            .concat(),
        )
    }

    pub(crate) fn file(self, variables: &[Vec<u8>]) -> Vec<u8> {
        let mut bytes = format!("{:<124}", "MATLAB 5.0 MAT-file").into_bytes();
        bytes.extend([self.ordered(&[0, 1]), self.ordered(b"IM")].concat());
        for variable in variables {
            let packed = miniz_oxide::deflate::compress_to_vec_zlib(variable, 6);
            bytes.extend(if self.is_compressed {
                [self.words(&[15, packed.len()]), packed].concat()
            } else {
                variable.clone()
            });
        }
        bytes
    }

    /// A variable of version 4, in doubles. `form` is 0 for a dense matrix and 2 for a sparse one.
    pub(crate) fn version4(
        self,
        name: &str,
        form: usize,
        [rows, columns]: [usize; 2],
        values: &[f64],
    ) -> Vec<u8> {
        let is_complex = values.len() > rows * columns;
        let head = self.words(&[
            1000 * usize::from(self.is_big) + form,
            rows,
            columns,
            is_complex.into(),
            name.len() + 1,
        ]);
        [
            head,
            format!("{name}\0").into_bytes(),
            values.iter().flat_map(|x| self.ordered(&x.to_le_bytes())).collect(),
        ]
        .concat()
    }
}
