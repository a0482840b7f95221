//! The nonzero pattern in block triangular order, with the cancelling equations marked.

use assignment::{DulmageMendelsohn, Pattern};
use dvsf::text::Problem;

use super::canvas::{Area, CHARACTER, Canvas, HEADING, MARGIN, clipped, ticks};
use crate::report::count;

/// The longer side of a large matrix.
const SIDE: f64 = 640.0;
const LARGEST_CELL: f64 = 36.0;
/// With no more rows and columns than this, each has its name and each entry its degree.
const MOST_NAMED: usize = 40;
/// A larger matrix is drawn in this many tiles to a side, so that the file stays small and a lone entry shows.
const TILES: usize = 256;
const LONGEST_NAME: usize = 18;

/// `cancelling` holds groups of rows.
pub(crate) fn pattern(problem: &Problem, cancelling: &[Vec<usize>], title: &str, result: &str) -> String {
    let matrix = problem.matrix();
    let (rows, columns) = (matrix.row_count(), matrix.column_count());
    let entries = || {
        matrix
            .rows()
            .iter()
            .enumerate()
            .flat_map(|(row, terms)| terms.entries().map(move |entry| (row, entry)))
    };
    let order = Pattern::new(rows, columns, entries().map(|(row, entry)| (row, entry[0].column)))
        .dulmage_mendelsohn();
    let mut cancels = vec![false; rows];
    cancelling.iter().flatten().for_each(|&row| cancels[row] = true);

    let names = (rows.max(columns) <= MOST_NAMED).then(|| Names::of(problem));
    let grid = Grid::new(rows, columns, names.as_ref());
    let (width, bottom) =
        ((grid.frame.x + grid.frame.width + 2.0 * MARGIN).max(SIDE), grid.frame.y + grid.frame.height);
    let mut canvas = Canvas::new(width, bottom + 4.5 * MARGIN + 8.0, title, result);
    let (row_place, column_place) = (inverse(order.rows()), inverse(order.columns()));

    let marked: Vec<usize> = (0..rows).filter(|&row| cancels[row]).map(|row| row_place[row]).collect();
    let bands = grid.bands(&marked);
    let (blocks, loose) = grid.blocks(&order);
    canvas.rectangles("block", blocks.iter().copied());
    canvas.rectangles("loose", loose.iter().copied());
    canvas.rectangles("band", bands.iter().copied().filter(|_| names.is_some()));
    canvas.rectangles(
        "cancel",
        bands.iter().map(|&band| Area { x: band.x + band.width + 4.0, width: 8.0, ..band }),
    );
    for (class, wanted) in [("entry", false), ("cancel", true)] {
        let chosen = entries().filter(|&(row, _)| cancels[row] == wanted);
        canvas.rectangles(
            class,
            grid.tiles(chosen.map(|(row, entry)| (row_place[row], column_place[entry[0].column]))),
        );
    }
    canvas.rectangles("outline", blocks.iter().chain(&loose).copied());
    canvas.rectangles("frame", [grid.frame]);

    if let Some(names) = &names {
        for (place, &row) in order.rows().iter().enumerate() {
            let class = if cancels[row] { "end alert" } else { "end" };
            canvas.text(class, grid.frame.x - 6.0, grid.y(place) + grid.cell_height / 2.0, &names.rows[row]);
        }
        for (place, &column) in order.columns().iter().enumerate() {
            canvas.upright_text(
                grid.x(place) + grid.cell_width / 2.0,
                grid.frame.y - 6.0,
                &names.columns[column],
            );
        }
        for (row, entry) in entries() {
            let below = problem.denominators().and_then(|all| all[row].degree()).unwrap_or(0) as i64;
            let degree = entry.iter().map(|term| term.power - below).max().unwrap_or(0);
            let (x, y) = (grid.x(column_place[entry[0].column]), grid.y(row_place[row]));
            canvas.text(
                "middle inverse",
                x + grid.cell_width / 2.0,
                y + grid.cell_height / 2.0,
                &degree.to_string(),
            );
        }
    } else {
        ticks(0, rows as i64)
            .for_each(|k| canvas.text("end", grid.frame.x - 6.0, grid.y(k as usize), &k.to_string()));
        ticks(0, columns as i64)
            .for_each(|k| canvas.text("middle", grid.x(k as usize), grid.frame.y - 10.0, &k.to_string()));
    }
    let entry = if names.is_some() { "an entry, with its degree" } else { "entries" };
    let shape = format!("{entry}; {rows} × {columns}, in block triangular order");
    legend(&mut canvas, bottom + MARGIN, shape, &order, marked.len(), cancelling.len());
    canvas.finish()
}

fn legend(
    canvas: &mut Canvas,
    top: f64,
    shape: String,
    order: &DulmageMendelsohn,
    marked: usize,
    groups: usize,
) {
    let largest = order.blocks().map(|block| block.rows.len()).max();
    let parts = [("underdetermined", order.underdetermined()), ("overdetermined", order.overdetermined())];
    let loose: Vec<String> = (parts.iter().filter(|(_, part)| part.rows.len() != part.columns.len()))
        .map(|(name, part)| format!("{name} part, {} × {}", part.rows.len(), part.columns.len()))
        .collect();
    let lines = [
        Some(("entry", shape)),
        Some((
            "cancel",
            match marked {
                0 => "no row's leading terms cancel".to_owned(),
                _ => format!(
                    "{} whose leading terms cancel, in {}",
                    count(marked, "row"),
                    count(groups, "group")
                ),
            },
        )),
        largest.map(|size| {
            (
                "block",
                format!("{}, the largest {size} × {size}", count(order.blocks().len(), "irreducible block")),
            )
        }),
        (!loose.is_empty()).then(|| ("loose", loose.join("; "))),
    ];
    for (index, (class, text)) in lines.into_iter().flatten().enumerate() {
        let y = top + index as f64 * MARGIN;
        canvas.rectangles(class, [Area { x: MARGIN, y: y - 6.0, width: 12.0, height: 12.0 }]);
        canvas.text("", 2.0 * MARGIN, y, &text);
    }
}

/// The place of each index in `order`.
fn inverse(order: &[usize]) -> Vec<usize> {
    let mut places = vec![0; order.len()];
    order.iter().enumerate().for_each(|(place, &index)| places[index] = place);
    places
}

struct Names {
    rows: Vec<String>,
    columns: Vec<String>,
}

impl Names {
    fn of(problem: &Problem) -> Self {
        let row = |row: usize| match problem.equations().and(problem.line(row)) {
            Some(line) => format!("line {line}"),
            None => format!("row {}", row + 1),
        };
        let column = |column: usize| match problem.equations() {
            Some(equations) => clipped(&equations.unknowns()[column], LONGEST_NAME),
            None => format!("column {}", column + 1),
        };
        let matrix = problem.matrix();
        Self {
            rows: (0..matrix.row_count()).map(row).collect(),
            columns: (0..matrix.column_count()).map(column).collect(),
        }
    }
}

/// Where the places of the block triangular order lie in the picture.
struct Grid {
    frame: Area,
    cell_width: f64,
    cell_height: f64,
    /// The rows and the columns of places that one tile covers.
    tile: (usize, usize),
    /// The space left around an entry.
    gap: f64,
}

impl Grid {
    fn new(rows: usize, columns: usize, names: Option<&Names>) -> Self {
        let room = |names: &[String]| {
            names.iter().map(|name| name.chars().count()).max().unwrap_or(0) as f64 * CHARACTER
        };
        let (left, top) =
            names.map_or((7.0 * CHARACTER, 12.0), |names| (room(&names.rows), room(&names.columns)));
        let cell = (SIDE / rows.max(columns) as f64).min(LARGEST_CELL);
        // A very thin matrix is stretched.
        let stretched =
            |places: usize| if names.is_some() { cell } else { cell.max(SIDE / 5.0 / places as f64) };
        let (cell_width, cell_height) = (stretched(columns), stretched(rows));
        let (width, height) = (cell_width * columns as f64, cell_height * rows as f64);
        let per_tile = |cell: f64| (SIDE / TILES as f64 / cell).ceil() as usize;
        Self {
            frame: Area { x: MARGIN + left + 6.0, y: HEADING + top + 8.0, width, height },
            cell_width,
            cell_height,
            tile: (per_tile(cell_height), per_tile(cell_width)),
            gap: if cell > 6.0 { cell / 14.0 } else { 0.0 },
        }
    }

    fn x(&self, place: usize) -> f64 {
        self.frame.x + (place as f64 * self.cell_width).min(self.frame.width)
    }

    fn y(&self, place: usize) -> f64 {
        self.frame.y + (place as f64 * self.cell_height).min(self.frame.height)
    }

    fn area(&self, row: usize, column: usize, rows: usize, columns: usize) -> Area {
        let (x, y) = (self.x(column), self.y(row));
        // A last tile may cover a sliver only, and must still show.
        Area {
            x,
            y,
            width: (self.x(column + columns) - x).max(2.0),
            height: (self.y(row + rows) - y).max(2.0),
        }
    }

    /// The tiles that hold one of these places. Neighbours in a row merge unless there are gaps between them.
    fn tiles(&self, places: impl Iterator<Item = (usize, usize)>) -> Vec<Area> {
        let (height, width) = self.tile;
        let mut filled = vec![[false; TILES + 1]; TILES + 1];
        places.for_each(|(row, column)| filled[row / height][column / width] = true);
        let mut areas = Vec::new();
        for (row, tiles) in filled.iter().enumerate() {
            let mut column = 0;
            for run in tiles.chunk_by(|a, b| a == b && self.gap == 0.0) {
                if run[0] {
                    let Area { x, y, width, height } =
                        self.area(row * height, column * width, height, run.len() * width);
                    let gap = self.gap;
                    areas.push(Area {
                        x: x + gap,
                        y: y + gap,
                        width: width - 2.0 * gap,
                        height: height - 2.0 * gap,
                    });
                }
                column += run.len();
            }
        }
        areas
    }

    /// A strip across the matrix for each tile's worth of these rows.
    fn bands(&self, places: &[usize]) -> Vec<Area> {
        let mut starts: Vec<usize> = places.iter().map(|place| place - place % self.tile.0).collect();
        starts.sort_unstable();
        starts.dedup();
        starts
            .into_iter()
            .map(|row| Area { width: self.frame.width, ..self.area(row, 0, self.tile.0, 1) })
            .collect()
    }

    /// The square blocks that are large enough to see, and the two parts that are not square.
    fn blocks(&self, order: &DulmageMendelsohn) -> (Vec<Area>, Vec<Area>) {
        let (mut square, mut loose, mut row, mut column) = (Vec::new(), Vec::new(), 0, 0);
        for block in
            [order.underdetermined()].into_iter().chain(order.blocks()).chain([order.overdetermined()])
        {
            let (rows, columns) = (block.rows.len(), block.columns.len());
            if rows != columns {
                loose.push(self.area(row, column, rows, columns));
            } else if rows as f64 * self.cell_height.min(self.cell_width) > 6.0 {
                square.push(self.area(row, column, rows, columns));
            }
            (row, column) = (row + rows, column + columns);
        }
        (square, loose)
    }
}
