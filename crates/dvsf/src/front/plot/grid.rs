//! Where the cells of a matrix lie in a picture.

use assignment::DulmageMendelsohn;

use super::canvas::Area;

/// The longer side of a large matrix.
pub(super) const SIDE: f64 = 640.0;
const LARGEST_CELL: f64 = 32.0;
/// A large matrix is drawn in this many tiles to a side, so that the file stays small and a lone entry shows.
const TILES: usize = 256;

/// A place is the position of a row or a column in the order of drawing.
pub(super) struct Grid {
    pub(super) frame: Area,
    cell_width: f64,
    cell_height: f64,
    /// The rows and the columns of places that one tile covers.
    tile: (usize, usize),
    /// The space left around an entry.
    gap: f64,
}

impl Grid {
    /// A grid whose top left corner is at `x` and `y`.
    pub(super) fn new(x: f64, y: f64, rows: usize, columns: usize) -> Self {
        let cell = (SIDE / rows.max(columns) as f64).min(LARGEST_CELL);
        // A very thin matrix is stretched.
        let stretched = |places: usize| cell.max(LARGEST_CELL / places.max(1) as f64);
        let (cell_width, cell_height) = (stretched(columns), stretched(rows));
        let per_tile = |cell: f64| (SIDE / TILES as f64 / cell).ceil() as usize;
        Self {
            frame: Area { x, y, width: cell_width * columns as f64, height: cell_height * rows as f64 },
            cell_width,
            cell_height,
            tile: (per_tile(cell_height), per_tile(cell_width)),
            gap: if cell > 6.0 { cell / 14.0 } else { 0.0 },
        }
    }

    pub(super) fn centre(&self, row: usize, column: usize) -> (f64, f64) {
        (self.x(column) + self.cell_width / 2.0, self.y(row) + self.cell_height / 2.0)
    }

    pub(super) fn x(&self, place: usize) -> f64 {
        self.frame.x + (place as f64 * self.cell_width).min(self.frame.width)
    }

    pub(super) fn y(&self, place: usize) -> f64 {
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
    pub(super) fn tiles(&self, places: impl Iterator<Item = (usize, usize)>) -> Vec<Area> {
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
    pub(super) fn bands(&self, places: &[usize]) -> Vec<Area> {
        let mut starts: Vec<usize> = places.iter().map(|place| place - place % self.tile.0).collect();
        starts.sort_unstable();
        starts.dedup();
        starts
            .into_iter()
            .map(|row| Area { width: self.frame.width, ..self.area(row, 0, self.tile.0, 1) })
            .collect()
    }

    /// The square blocks that are large enough to see, and the two parts that are not square.
    pub(super) fn blocks(&self, order: &DulmageMendelsohn) -> (Vec<Area>, Vec<Area>) {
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
