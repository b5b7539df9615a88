//! Small formulas that give the same bits everywhere.

/// Unlike `f32::min`, this chooses between 0 and −0 alike on every processor.
#[inline]
pub fn lower(a: f32, b: f32) -> f32 {
    if b < a { b } else { a }
}

/// The counterpart of [`lower`].
#[inline]
pub fn higher(a: f32, b: f32) -> f32 {
    if b > a { b } else { a }
}

/// 0 up to `t` = 0 and 1 from `t` = 1, level at both.
#[inline]
pub fn smoothstep(t: f32) -> f32 {
    let t = t.clamp(0.0, 1.0);
    t * t * (3.0 - 2.0 * t)
}

/// Between two points of a plane. `hypot` would depend on the platform's maths library.
#[inline(always)]
pub fn distance(a: [f64; 2], b: [f64; 2]) -> f64 {
    let (dx, dz) = (a[0] - b[0], a[1] - b[1]);
    (dx * dx + dz * dz).sqrt()
}

/// Of a line through some points.
pub fn length_of(line: &[[f64; 2]]) -> f64 {
    line.windows(2).map(|ends| distance(ends[0], ends[1])).sum()
}
