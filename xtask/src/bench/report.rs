//! Markdown tables, and their places in docs/performance.md.

use std::path::Path;
use std::{fmt, fs};

use anyhow::{Context, Result};

use super::plot::{self, Curve};

struct Table {
    name: String,
    /// The header is first.
    rows: Vec<Vec<String>>,
}

#[derive(Default)]
pub(crate) struct Report {
    tables: Vec<Table>,
    pub(super) curves: Vec<Curve>,
}

impl Report {
    /// Adds a row, unless it is there. In the docs, the table stands after `<!-- table: NAME -->`.
    pub(crate) fn row(&mut self, table: &str, header: &[&str], cells: Vec<String>) {
        assert_eq!(header.len(), cells.len());
        let index = self.tables.iter().position(|other| other.name == table).unwrap_or(self.tables.len());
        if index == self.tables.len() {
            let header = header.iter().map(|&cell| cell.to_owned()).collect();
            self.tables.push(Table { name: table.to_owned(), rows: vec![header] });
        }
        if !self.tables[index].rows.contains(&cells) {
            self.tables[index].rows.push(cells);
        }
    }

    /// `page` with each of our tables in place of the one under its marker, or at the end if it has none.
    fn merge(&self, mut page: String) -> String {
        for table in &self.tables {
            let marker = format!("<!-- table: {} -->\n", table.name);
            if !page.contains(&marker) {
                page += &format!("\n{marker}");
            }
            let (before, after) = page.split_once(&marker).expect("the marker is there");
            let old = |line: &&str| line.starts_with('|') || line.trim().is_empty();
            let rest: String = after.split_inclusive('\n').skip_while(old).collect();
            page = format!("{before}{marker}\n{table}{}{rest}", if rest.is_empty() { "" } else { "\n" });
        }
        page
    }

    pub(super) fn write(&self, docs: &Path) -> Result<()> {
        let path = docs.join("performance.md");
        let page = fs::read_to_string(&path).with_context(|| format!("cannot read {}", path.display()))?;
        let mut files = vec![(path, self.merge(page.replace("\r\n", "\n")))];
        if !self.curves.is_empty() {
            files.push((docs.join("growth.svg"), plot::draw(&self.curves)));
        }
        for (path, content) in files {
            let draft = path.with_extension("new");
            fs::write(&draft, content).and_then(|()| fs::rename(&draft, &path))?;
            eprintln!("wrote {}", path.display());
        }
        Ok(())
    }
}

impl fmt::Display for Table {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let width = |j: usize| self.rows.iter().map(|row| row[j].chars().count()).fold(3, usize::max);
        let widths: Vec<usize> = (0..self.rows[0].len()).map(width).collect();
        let rule = widths.iter().map(|&width| "-".repeat(width)).collect();
        for row in [&self.rows[0], &rule].into_iter().chain(&self.rows[1..]) {
            row.iter().zip(&widths).try_for_each(|(cell, width)| write!(f, "| {cell:width$} "))?;
            writeln!(f, "|")?;
        }
        Ok(())
    }
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.tables.iter().try_for_each(|table| write!(f, "\n{}\n\n{table}", table.name))
    }
}

/// Two or three significant digits, which is all that a timing has.
fn digits(x: f64) -> String {
    let places = [9.95, 0.995].iter().filter(|&&bound| x < bound).count();
    format!("{x:.places$}")
}

pub(crate) fn time(seconds: f64) -> String {
    match seconds {
        ..0.0001 => format!("{} µs", digits(seconds * 1e6)),
        0.0001..0.9995 => format!("{} ms", digits(seconds * 1e3)),
        _ => format!("{} s", digits(seconds)),
    }
}

pub(crate) fn ratio(x: f64) -> String {
    format!("{}×", digits(x))
}

pub(crate) fn memory(bytes: u64) -> String {
    format!("{} MiB", digits(bytes as f64 / f64::from(1 << 20)))
}

#[cfg(test)]
mod tests {
    use super::Report;

    #[test]
    fn only_the_marked_tables_are_rewritten() {
        let mut report = Report::default();
        report.row("a", &["x"], vec!["1".into()]);
        report.row("b", &["y"], vec!["2".into()]);
        let page = report.merge("Text\n<!-- table: a -->\n| old |\n\nMore\n\n| kept |\n".into());
        let [a, b] =
            [("x", 1), ("y", 2)].map(|(name, value)| format!("| {name}   |\n| --- |\n| {value}   |\n"));
        assert_eq!(
            page,
            format!("Text\n<!-- table: a -->\n\n{a}\nMore\n\n| kept |\n\n<!-- table: b -->\n\n{b}")
        );
        assert_eq!(report.merge(page.clone()), page);
    }
}
