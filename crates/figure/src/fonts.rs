//! The two faces that are built into the program.

use std::sync::LazyLock;

use ttf_parser::Face;

pub const FAMILY: &str = "Antenna Serif";
pub const REGULAR: &[u8] = include_bytes!("../fonts/regular.ttf");
pub const ITALIC: &[u8] = include_bytes!("../fonts/italic.ttf");

/// A glyph's measures, in em.
#[derive(Clone, Copy)]
pub struct Glyph {
    pub advance: f64,
    pub height: f64,
    pub depth: f64,
    /// How far the ink leans out beyond the advance.
    pub overhang: f64,
}

/// `None` if the face lacks the character.
pub fn glyph(character: char, italic: bool) -> Option<Glyph> {
    static FACES: LazyLock<[Face<'static>; 2]> = LazyLock::new(|| {
        [REGULAR, ITALIC].map(|data| Face::parse(data, 0).expect("the built-in fonts are sound"))
    });
    let face = &FACES[usize::from(italic)];
    let (id, em) = (face.glyph_index(character)?, f64::from(face.units_per_em()));
    let advance = f64::from(face.glyph_hor_advance(id)?) / em;
    let [right, height, bottom] = face
        .glyph_bounding_box(id)
        .map_or([0; 3], |ink| [ink.x_max, ink.y_max, ink.y_min])
        .map(|length| f64::from(length) / em);
    Some(Glyph { advance, height, depth: -bottom, overhang: (right - advance).max(0.0) })
}
