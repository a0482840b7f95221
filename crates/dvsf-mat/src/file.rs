//! A file as a list of variables, and the problems that they make.

use std::collections::HashSet;
use std::sync::{Mutex, PoisonError};

use dvsf_model::parts::Array;
use dvsf_model::{Error, Refusal};
use dvsf_text::{Options, Problem};

use crate::bytes::{Order, damaged};
use crate::choice::{self, Choice};
use crate::version4::{self, Record};
use crate::version5::{COMPRESSED, Class, Elements, HEADER_BYTES, MATRIX, Node};
use crate::{Variable, inflate, path};

/// A file may have this many variables, and a list looks at this many arrays inside structs and cells.
const MOST_VARIABLES: usize = 100_000;

/// How Octave's other formats and plain HDF5 begin.
const OTHER_FORMATS: [&[u8]; 4] = [b"# Created by Octave", b"# name:", b"Octave-1-", b"\x89HDF"];

const SAVE_AS_7: &str =
    "in MATLAB or Octave, run: S = load('old.mat'); save('new.mat', '-struct', 'S', '-v7')";

/// The variables in the bytes of a MAT-file.
#[derive(Debug)]
pub struct MatFile<'a> {
    entries: Vec<Entry<'a>>,
    /// The name and the bytes of the struct or the cell that was last inflated, whose other members may be asked for next.
    recent: Mutex<Option<(String, Vec<u8>)>>,
}

#[derive(Debug)]
enum Entry<'a> {
    Version4(Record<'a>),
    Version5(Stored<'a>),
}

/// A variable of version 5, of which only the header has been read.
#[derive(Debug)]
struct Stored<'a> {
    name: String,
    class: Class,
    matrix: Option<Variable>,
    order: Order,
    bytes: &'a [u8],
    /// The length after inflating, if the bytes are compressed.
    inflated: Option<u64>,
}

impl<'a> Stored<'a> {
    fn new(kind: u32, bytes: &'a [u8], order: Order) -> Result<Self, Error> {
        let head = (kind == COMPRESSED).then(|| inflate::head(bytes));
        let content = match &head {
            Some(head) if order.word(head, 0) == Some(MATRIX) => head.get(8..).unwrap_or_default(),
            Some(_) => return Err(damaged("a compressed variable cannot be inflated")),
            None if kind == MATRIX => bytes,
            None => {
                return Err(damaged(format_args!(
                    "an element of type {kind} stands where a variable should"
                )));
            }
        };
        let node = Node::new(content, order)?;
        let inflated = head.as_ref().map(|head| inflate::promised(head, order));
        Ok(Self {
            matrix: node.variable(&node.name),
            class: node.class,
            name: node.name,
            order,
            bytes,
            inflated,
        })
    }
}

impl Entry<'_> {
    fn name(&self) -> &str {
        match self {
            Self::Version4(record) => &record.name,
            Self::Version5(stored) => &stored.name,
        }
    }
}

pub(crate) fn check_count(count: usize) -> Result<(), Error> {
    if count > MOST_VARIABLES {
        return Err(
            Refusal::past_limit(format!("the file passes the limit of {MOST_VARIABLES} variables")).into()
        );
    }
    Ok(())
}

/// The byte order and the version, from a header of version 5 or later.
fn header(bytes: &[u8]) -> Option<(Order, u64)> {
    let order = match bytes.get(HEADER_BYTES - 2..HEADER_BYTES)? {
        b"IM" => Order::Little,
        b"MI" => Order::Big,
        _ => return None,
    };
    let version = order.unsigned(&bytes[HEADER_BYTES - 4..HEADER_BYTES - 2]);
    matches!(version, 0x100 | 0x200).then_some((order, version))
}

impl<'a> MatFile<'a> {
    /// Whether the bytes begin as a MAT-file does.
    pub fn is_marked(bytes: &[u8]) -> bool {
        header(bytes).is_some() || version4::is_marked(bytes)
    }

    /// Finds the variables. It does not read their values.
    pub fn parse(bytes: &'a [u8]) -> Result<Self, Error> {
        let refuse = |cause: &str, hint: &str| Err(Refusal::new(cause).with_hint(hint).into());
        let mut entries = Vec::new();
        match header(bytes) {
            _ if version4::is_marked(bytes) => {
                entries.extend(version4::records(bytes)?.into_iter().map(Entry::Version4))
            }
            Some((order, 0x100)) => {
                let mut elements = Elements { bytes: &bytes[HEADER_BYTES..], order };
                while elements.bytes.iter().any(|&byte| byte != 0) {
                    let (kind, content) = elements.take()?;
                    entries.push(Entry::Version5(Stored::new(kind, content, order)?));
                    check_count(entries.len())?;
                }
            }
            Some(_) => {
                return refuse("this MAT-file has version 7.3, which is HDF5 and is not read", SAVE_AS_7);
            }
            None if OTHER_FORMATS.iter().any(|start| bytes.starts_with(start)) => {
                return refuse(
                    "this file is in a format of Octave or in HDF5, and is no MAT-file",
                    SAVE_AS_7,
                );
            }
            None if bytes.starts_with(b"MATLAB ") => {
                return Err(damaged("its header is cut short or altered"));
            }
            None => {
                return refuse(
                    "this is not a MAT-file, or it is damaged",
                    "save the matrices with save('model.mat', '-v7')",
                );
            }
        }
        // The data of objects has no name. Of two variables with one name, MATLAB loads the later.
        let mut seen = HashSet::from([String::new()]);
        entries.reverse();
        entries.retain(|entry| seen.insert(entry.name().to_owned()));
        entries.reverse();
        Ok(Self { entries, recent: Mutex::default() })
    }

    fn open<T>(
        &self,
        stored: &Stored<'_>,
        read: impl FnOnce(Node<'_>) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let Some(length) = stored.inflated else { return read(Node::new(stored.bytes, stored.order)?) };
        let mut recent = self.recent.lock().unwrap_or_else(PoisonError::into_inner);
        let kept = recent.take().filter(|(name, _)| *name == stored.name);
        let bytes = kept.map_or_else(|| inflate::whole(stored.bytes, length), |(_, bytes)| Ok(bytes))?;
        let result = read(Node::new(bytes.get(8..).unwrap_or_default(), stored.order)?);
        *recent = stored.matrix.is_none().then(|| (stored.name.clone(), bytes));
        result
    }

    /// The numeric and logical arrays, those inside structs and cells too.
    ///
    /// It stops looking inside those after 100 000 arrays, or once it has inflated as much as one variable may take.
    pub fn variables(&self) -> Result<Vec<Variable>, Error> {
        self.list(|_| true)
    }

    /// The variables, with the contents of only those structs and cells whose names are `opened`.
    fn list(&self, opened: impl Fn(&str) -> bool) -> Result<Vec<Variable>, Error> {
        let (mut found, mut arrays, mut bytes) = (Vec::new(), MOST_VARIABLES, inflate::limit());
        for entry in &self.entries {
            match entry {
                Entry::Version4(record) => found.extend(record.variable()),
                Entry::Version5(stored @ Stored { class: Class::Cell | Class::Struct, name, .. })
                    if opened(name) =>
                {
                    if let Some(rest) = bytes.checked_sub(stored.inflated.unwrap_or(0)) {
                        bytes = rest;
                        self.open(stored, |node| node.list(name, 0, &mut arrays, &mut found))?;
                    }
                }
                Entry::Version5(stored) => found.extend(stored.matrix.clone()),
            }
        }
        Ok(found)
    }

    /// The variables that make up the model by convention: `E` and `A`; else `M` and `K`, with a square `D` or `C`;
    /// else `A0`, `A1`, ...; else the only matrix. A refusal lists the variables.
    pub fn choose(&self) -> Result<Choice, Error> {
        match choice::by_convention(&self.list(|_| false)?, "") {
            Some(choice) => Ok(choice),
            None => choice::of_file(&self.variables()?),
        }
    }

    /// The problem that the variables of [`choose`](Self::choose) make.
    pub fn problem(&self) -> Result<Problem, Error> {
        let choice = self.choose()?;
        let mut arrays = self.arrays(&choice.names)?;
        if choice.is_undamped {
            arrays.insert(1, arrays[0].zero_like());
        }
        combine(&arrays, choice.is_pencil)
    }

    /// sE - A, from the names of E and A.
    pub fn pencil(&self, e: &str, a: &str) -> Result<Problem, Error> {
        combine(&self.arrays(&[e, a])?, true)
    }

    /// A0 + A1 s + ..., from the names of its coefficients.
    pub fn polynomial(&self, names: &[&str]) -> Result<Problem, Error> {
        combine(&self.arrays(names)?, false)
    }

    /// A refusal gives the place of the name at fault as its file.
    fn arrays(&self, names: &[impl AsRef<str>]) -> Result<Vec<Array>, Error> {
        let array = |(file, name): (usize, &str)| {
            self.array(name, false).map_err(|error| match error {
                Error::Refused(refusal) => refusal.in_file(file).into(),
                other => other,
            })
        };
        names.iter().map(AsRef::as_ref).enumerate().map(array).collect()
    }

    /// As [`choose`](Self::choose), among the fields of the struct with this name, if it is one and they fit.
    #[doc(hidden)]
    pub fn choose_within(&self, name: &str) -> Result<Option<Choice>, Error> {
        let (variable, _) = path::parse(name)?;
        Ok(choice::by_convention(&self.list(|other| other == variable)?, &format!("{name}.")))
    }

    /// The matrix with this name. A table of costs may hold infinities.
    #[doc(hidden)]
    pub fn array(&self, name: &str, allows_infinity: bool) -> Result<Array, Error> {
        let (variable, steps) = path::parse(name)?;
        let found = match self.entries.iter().find(|entry| entry.name() == variable) {
            Some(Entry::Version4(record)) if steps.is_empty() => {
                Some(record.matrix()?.into_array(allows_infinity)?)
            }
            Some(Entry::Version5(stored)) => self.open(stored, |node| {
                node.follow(&steps)?.map(|matrix| matrix.into_array(allows_infinity)).transpose()
            })?,
            _ => None,
        };
        let Some(array) = found else {
            // What lies in the variable that was named comes first.
            let mut variables = self.variables()?;
            variables.sort_by_key(|other| !other.name.starts_with(variable));
            let cause = format!("no matrix has this name. {}", choice::contents(&variables));
            return Err(Refusal::new(cause).into());
        };
        Ok(array)
    }
}

fn combine(arrays: &[Array], is_pencil: bool) -> Result<Problem, Error> {
    Problem::from_arrays(&Vec::from_iter(arrays), is_pencil, &Options::default())
}
