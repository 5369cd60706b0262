//! How far something looked ahead, in one byte.

/// Exact below 64, and rounded up by at most an eighth from there.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Distance(u8);

impl Distance {
    const EXACT: u32 = 64;

    #[inline]
    pub fn new(distance: u32) -> Distance {
        if distance < Self::EXACT {
            return Distance(distance as u8);
        }
        let shift = distance.ilog2() - 3;
        let code = Self::EXACT + (shift - 3) * 8 + (distance.div_ceil(1 << shift) - 8);
        Distance(code.min(u8::MAX.into()) as u8)
    }

    #[inline]
    pub fn at_least(self) -> u32 {
        match u32::from(self.0) {
            exact @ ..Self::EXACT => exact,
            255 => u32::MAX / 2,
            code => (8 + code % 8) << ((code - Self::EXACT) / 8 + 3),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::Distance;

    #[test]
    fn a_distance_is_never_rounded_down() {
        let near_powers = (6..=30).flat_map(|bits| [(1 << bits) - 1, 1 << bits, (1 << bits) + 1]);
        for distance in (0..5000).chain(near_powers) {
            let stored = Distance::new(distance).at_least();
            assert!(stored >= distance, "{distance} became {stored}");
            assert!(stored <= distance + distance / 8 || distance > 1 << 29, "{distance} became {stored}");
        }
    }
}
