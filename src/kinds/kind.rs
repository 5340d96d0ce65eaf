//! The kinds of stage.

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Kind {
    RateHarmonics,
    Smed,
    HInitial,
    KernelEvolution,
    GBroadening,
    Spectrum,
    Pattern,
    Partition,
    OutOfCone,
    SingleEmitter,

    PaperG,
    PaperF,
    Plot,
}

impl Kind {
    pub const ALL: [Self; 13] = [
        Self::RateHarmonics,
        Self::Smed,
        Self::HInitial,
        Self::KernelEvolution,
        Self::GBroadening,
        Self::Spectrum,
        Self::Pattern,
        Self::Partition,
        Self::OutOfCone,
        Self::SingleEmitter,
        Self::PaperG,
        Self::PaperF,
        Self::Plot,
    ];

    pub fn name(self) -> &'static str {
        match self {
            Self::RateHarmonics => "rate_harmonics",
            Self::Smed => "smed",
            Self::HInitial => "h_initial",
            Self::KernelEvolution => "kernel_evolution",
            Self::GBroadening => "g_broadening",
            Self::Spectrum => "spectrum",
            Self::Pattern => "pattern",
            Self::Partition => "partition",
            Self::OutOfCone => "out_of_cone",
            Self::SingleEmitter => "single_emitter",
            Self::PaperG => "paper_g",
            Self::PaperF => "paper_f",
            Self::Plot => "plot",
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
            Self::Spectrum | Self::Pattern | Self::Partition => &[Self::GBroadening],
            _ => &[],
        }
    }

    /// The columns that say where a row of a result is.
    pub fn places(self) -> &'static [&'static str] {
        match self {
            Self::Smed => &["t_over_L"],
            Self::Spectrum | Self::Partition => &["theta_over_dn"],
            Self::Pattern => &["theta_over_dn", "phi"],
            Self::OutOfCone => &["cone_over_dn"],
            Self::PaperG => &["Q"],
            Self::PaperF => &["nu"],
            _ => &[],
        }
    }

    /// The columns of a result that follow those, before its `error`. Kinds whose tables live on
    /// the solver's own grids have none.
    pub fn values(self) -> &'static [&'static str] {
        match self {
            Self::Smed => &["smed"],
            Self::Spectrum => &["independent", "c_term", "ab_term", "quark"],
            Self::Pattern => &[
                "quark",
                "antiquark",
                "singlet",
                "octet",
                "vacuum_singlet",
                "vacuum_octet",
                "quark_usual",
                "antiquark_usual",
            ],
            Self::Partition => &["quark", "quark_usual"],
            Self::OutOfCone => &["singlet", "octet"],
            Self::SingleEmitter => &["x_dI_dx"],
            Self::PaperG => &["G"],
            Self::PaperF => &["f_re", "f_im"],
            _ => &[],
        }
    }

    /// Whether it is one of the solver's stages, or is made from them.
    pub fn uses_grids(self) -> bool {
        self == Self::RateHarmonics || !self.needs().is_empty()
    }

    /// Whether its table is at points that the user chooses.
    pub fn is_result(self) -> bool {
        !self.values().is_empty()
    }
}
