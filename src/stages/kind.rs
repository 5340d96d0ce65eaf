//! The kinds of stage.

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Kind {
    RateHarmonics,
    Smed,
    HInitial,
    KernelEvolution,
    GBroadening,
    Spectrum,
    PaperG,
    PaperF,
    Plot,
}

impl Kind {
    pub const ALL: [Self; 9] = [
        Self::RateHarmonics,
        Self::Smed,
        Self::HInitial,
        Self::KernelEvolution,
        Self::GBroadening,
        Self::Spectrum,
        Self::PaperG,
        Self::PaperF,
        Self::Plot,
    ];

    pub fn name(self) -> &'static str {
        self.identity().0
    }

    pub fn revision(self) -> u32 {
        self.identity().1
    }

    /// Raise a revision whenever the same parameters and inputs would give another table.
    fn identity(self) -> (&'static str, u32) {
        match self {
            Self::RateHarmonics => ("rate_harmonics", 1),
            Self::Smed => ("smed", 1),
            Self::HInitial => ("h_initial", 1),
            Self::KernelEvolution => ("kernel_evolution", 1),
            Self::GBroadening => ("g_broadening", 1),
            Self::Spectrum => ("spectrum", 1),
            Self::PaperG => ("paper_g", 1),
            Self::PaperF => ("paper_f", 1),
            Self::Plot => ("plot", 1),
        }
    }

    /// A stage needs one input of each of these kinds. A plot instead takes any one result.
    pub fn needs(self) -> &'static [Self] {
        match self {
            Self::HInitial => &[Self::RateHarmonics],
            Self::KernelEvolution => &[Self::RateHarmonics, Self::Smed],
            Self::GBroadening => {
                &[Self::RateHarmonics, Self::Smed, Self::HInitial, Self::KernelEvolution]
            }
            Self::Spectrum => &[Self::GBroadening],
            _ => &[],
        }
    }

    /// The columns of a result, at points that the user chooses. The first says where.
    /// Kinds whose tables live on the solver's own grids have none.
    pub fn result_columns(self) -> Option<&'static [&'static str]> {
        match self {
            Self::Smed => Some(&["t_over_L", "smed", "error"]),
            Self::Spectrum => {
                Some(&["theta_over_dn", "independent", "c_term", "ab_term", "quark", "error"])
            }
            Self::PaperG => Some(&["Q", "G", "error"]),
            Self::PaperF => Some(&["nu", "f_re", "f_im", "error"]),
            _ => None,
        }
    }
}
