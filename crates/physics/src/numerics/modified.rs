//! The modified Bessel functions Iₕ(Mz) and Kₕ(Mz) of many orders, as ratios that neither overflow nor
//! underflow. They tend to the powers of z as M vanishes.

/// The e-folds of exp(−Mz) beyond which nothing counts.
pub const DECAYED: f64 = 45.0;

/// The orders of I or of K at one size.
pub struct Orders {
    /// I₀ exp(−Mz), or K₀ exp(Mz).
    pub first: f64,
    /// For each h, Iₕ₊₁/(M Iₕ), or M Kₕ₊₁/Kₕ.
    pub ratios: Vec<f64>,
}

impl Orders {
    /// Returns the first `count` orders of I. Their recurrence is stable only downward.
    pub fn growing(mass: f64, size: f64, count: usize) -> Self {
        // From the order n down to h, an error of the first guess falls as exp(−(n² − h²)/Mz) or faster.
        const E_FOLDS: f64 = 30.0;
        const MORE_ORDERS: usize = 6;
        let (argument, step, square) = (mass * size, 2.0 / size, mass * mass);
        let start = ((count * count) as f64 + E_FOLDS * argument).sqrt() as usize + MORE_ORDERS;
        let order = start as f64 + 1.0;
        let (mut ratio, mut ratios) = (size / (order + order.hypot(argument)), vec![0.0; count]);
        for h in (0..start).rev() {
            ratio = ((h + 1) as f64 * step + square * ratio).recip();
            if let Some(kept) = ratios.get_mut(h) {
                *kept = ratio;
            }
        }
        Self { first: xsf::bessel_i0e(argument), ratios }
    }

    /// Returns the first `count` orders of K.
    pub fn falling(mass: f64, size: f64, count: usize) -> Self {
        let (first, step) = (xsf::bessel_k0e(mass * size), 2.0 / size);
        let mut ratios = vec![mass * xsf::bessel_k1e(mass * size) / first; count];
        for h in 1..count {
            ratios[h] = h as f64 * step + mass * mass / ratios[h - 1];
        }
        Self { first, ratios }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_orders_agree_with_another_library_at_any_argument() {
        for (mass, size) in [(1e-3, 0.02), (0.7, 3.0), (40.0, 2.0), (1e3, 9.0)] {
            let (growing, falling) =
                (Orders::growing(mass, size, 30), Orders::falling(mass, size, 30));
            let (mut i, mut k) = (growing.first, falling.first);
            for h in 0..30 {
                let exact = [xsf::bessel_ie, xsf::bessel_ke].map(|of| of(h as f64, mass * size));
                assert!(
                    (i / exact[0] - 1.0).abs().max((k / exact[1] - 1.0).abs()) < 1e-11,
                    "{mass} {h}"
                );
                (i, k) = (i * mass * growing.ratios[h], k * falling.ratios[h] / mass);
            }
        }
    }
}
