//! What differs from lane to lane, stored once for each stretch of lanes that agree.

use smallvec::SmallVec;

/// Consecutive lanes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Span {
    pub start: u32,
    pub end: u32,
}

impl Span {
    pub fn single(lane: u32) -> Self {
        Self { start: lane, end: lane + 1 }
    }

    pub fn width(self) -> u32 {
        self.end.saturating_sub(self.start)
    }

    fn within(self, other: Self) -> Self {
        Self { start: self.start.max(other.start), end: self.end.min(other.end) }
    }
}

/// An item for some of the lanes. Pieces are sorted and disjoint, and those that touch differ.
#[derive(Debug, PartialEq, Eq)]
pub struct Column<T: Copy>(SmallVec<[(Span, T); 2]>);

/// A set of lanes.
pub type Lanes = Column<()>;

impl<T: Copy> Default for Column<T> {
    fn default() -> Self {
        Self(SmallVec::new())
    }
}

impl<T: Copy> Clone for Column<T> {
    fn clone(&self) -> Self {
        Self(SmallVec::from_slice(&self.0))
    }
}

impl<T: Copy + PartialEq> Column<T> {
    pub fn of(span: Span, item: T) -> Self {
        Self::from_iter([(span, item)])
    }

    pub fn uniform(lanes: &Lanes, item: T) -> Self {
        lanes.spans().map(|span| (span, item)).collect()
    }

    pub fn pieces(&self) -> &[(Span, T)] {
        &self.0
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Adds lanes beyond all that it has.
    #[inline]
    pub fn push(&mut self, span: Span, item: T) {
        match self.0.last_mut() {
            _ if span.width() == 0 => {}
            Some((last, known)) if last.end == span.start && *known == item => last.end = span.end,
            _ => self.0.push((span, item)),
        }
    }

    /// Its pieces, cut to a span.
    #[inline]
    pub fn within(&self, span: Span) -> impl ExactSizeIterator<Item = (Span, T)> {
        let later = &self.0[self.0.partition_point(|piece| piece.0.end <= span.start)..];
        let touched = &later[..later.partition_point(|piece| piece.0.start < span.end)];
        touched.iter().map(move |&(own, item)| (own.within(span), item))
    }

    /// The lanes that both have.
    #[inline]
    pub fn zip<U: Copy + PartialEq>(&self, other: &Column<U>, mut visit: impl FnMut(Span, T, U)) {
        for &(span, own) in &self.0 {
            other.within(span).for_each(|(span, item)| visit(span, own, item));
        }
    }

    /// Makes it agree with another within a span.
    pub fn assign_span(&mut self, span: Span, new: &Self) {
        let first = self.0.partition_point(|piece| piece.0.end < span.start);
        let last = self.0.partition_point(|piece| piece.0.start <= span.end);
        let (old, mut patch) = (&self.0[first..last], Self::default());
        patch.extend(old.first().map(|&(own, item)| (own.within(Span { start: 0, end: span.start }), item)));
        patch.extend(new.within(span));
        patch.extend(old.last().map(|&(own, item)| (own.within(Span { start: span.end, end: u32::MAX }), item)));
        if patch.0.len() == old.len() {
            return self.0[first..last].copy_from_slice(&patch.0);
        }
        self.0.drain(first..last);
        self.0.insert_from_slice(first, &patch.0);
    }

    pub fn assign(&mut self, lanes: &Lanes, new: &Self) {
        lanes.spans().for_each(|span| self.assign_span(span, new));
    }

    pub fn remove(&mut self, lanes: &Lanes) {
        self.assign(lanes, &Self::default());
    }

    pub fn lanes_where(&self, test: impl Fn(T) -> bool) -> Lanes {
        self.0.iter().filter(|piece| test(piece.1)).map(|piece| (piece.0, ())).collect()
    }
}

impl Lanes {
    pub fn spans(&self) -> impl Iterator<Item = Span> {
        self.0.iter().map(|piece| piece.0)
    }

    pub fn add(&mut self, other: &Self) {
        self.assign(other, other);
    }
}

impl<T: Copy + PartialEq> Extend<(Span, T)> for Column<T> {
    #[inline]
    fn extend<I: IntoIterator<Item = (Span, T)>>(&mut self, pieces: I) {
        pieces.into_iter().for_each(|(span, item)| self.push(span, item));
    }
}

impl<T: Copy + PartialEq> FromIterator<(Span, T)> for Column<T> {
    #[inline]
    fn from_iter<I: IntoIterator<Item = (Span, T)>>(pieces: I) -> Self {
        let mut column = Self::default();
        column.extend(pieces);
        column
    }
}
