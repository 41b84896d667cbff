//! Solves a sparse, symmetric, positive semi-definite system, in the order given.

/// A column under construction.
pub struct Column {
    values: Vec<f64>,
    is_used: Vec<bool>,
    used: Vec<usize>,
}

impl Column {
    pub fn add(&mut self, row: usize, value: f64) {
        if !std::mem::replace(&mut self.is_used[row], true) {
            self.used.push(row);
        }
        self.values[row] += value;
    }
}

/// Replaces `right` with the solution. `fill` adds a column's entries on and below the diagonal, and the diagonal is then
/// raised by the share `damping` of itself, so that dependent rows do no harm.
pub fn solve(right: &mut [f64], damping: f64, mut fill: impl FnMut(usize, &mut Column)) {
    let size = right.len();
    let mut column = Column { values: vec![0.0; size], is_used: vec![false; size], used: Vec::new() };
    // The factor's columns, end to end.
    let (mut below, mut ends, mut pivots) = (Vec::<(usize, f64)>::new(), vec![0], Vec::<f64>::new());
    // By row: the earlier columns that have an entry in it, each with that entry's place.
    let mut earlier = vec![Vec::<(usize, usize)>::new(); size];
    for index in 0..size {
        column.add(index, 0.0);
        fill(index, &mut column);
        let least = (column.values[index] * damping).max(1e-300);
        for &(other, place) in &earlier[index] {
            let scale = below[place].1 * pivots[other];
            below[place..ends[other + 1]].iter().for_each(|&(row, value)| column.add(row, -scale * value));
        }
        let pivot = column.values[index].max(0.0) + least;
        column.used.sort_unstable();
        for row in column.used.drain(..) {
            let value = std::mem::take(&mut column.values[row]) / pivot;
            column.is_used[row] = false;
            if row > index {
                earlier[row].push((index, below.len()));
                below.push((row, value));
                right[row] -= value * right[index];
            }
        }
        ends.push(below.len());
        pivots.push(pivot);
    }
    for index in (0..size).rev() {
        let known: f64 = below[ends[index]..ends[index + 1]].iter().map(|&(row, value)| value * right[row]).sum();
        right[index] = right[index] / pivots[index] - known;
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_system_with_fill_in_is_solved() {
        // The right side is the matrix times (1, -2, 3).
        let matrix = [[4.0, 1.0, 2.0], [1.0, 3.0, 0.0], [2.0, 0.0, 5.0]];
        let mut right = [8.0, -5.0, 17.0];
        super::solve(&mut right, 0.0, |index, column| {
            (index..3).filter(|&row| matrix[row][index] != 0.0).for_each(|row| column.add(row, matrix[row][index]));
        });
        assert!(right.iter().zip([1.0, -2.0, 3.0]).all(|(got, want)| (got - want).abs() < 1e-14), "{right:?}");
    }
}
