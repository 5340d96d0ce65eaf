//! Converts SVG to PDF and PNG, using only the built-in fonts.

use krilla::metadata::Metadata;
use krilla::page::PageSettings;
use krilla_svg::{SurfaceExt, SvgSettings};
use resvg::{tiny_skia, usvg};

use crate::error::FigureError;
use crate::fonts::{ITALIC, REGULAR};

const POINTS_PER_INCH: f32 = 72.0;
const DOTS_PER_INCH: f32 = 240.0;
/// The size limit of a PNG. A figure of many panels gets fewer dots per inch to stay below it.
const MAX_PIXELS: f32 = 4e7;

fn failed(error: impl std::fmt::Debug) -> FigureError {
    FigureError::Conversion(format!("{error:?}"))
}

pub fn to_pdf_and_png(
    svg: &str,
    note: &str,
    checkpoint: fn(),
) -> Result<[Vec<u8>; 2], FigureError> {
    let mut options = usvg::Options { dpi: POINTS_PER_INCH, ..Default::default() };
    for font in [REGULAR, ITALIC] {
        options.fontdb_mut().load_font_data(font.to_vec());
    }
    let tree = usvg::Tree::from_str(svg, &options).map_err(failed)?;
    checkpoint();
    let pdf = pdf(&tree, note)?;
    checkpoint();
    Ok([pdf, png(&tree, note)?])
}

fn pdf(tree: &usvg::Tree, note: &str) -> Result<Vec<u8>, FigureError> {
    let size = krilla::geom::Size::from_wh(tree.size().width(), tree.size().height())
        .ok_or_else(|| failed("an empty page"))?;
    let mut document = krilla::Document::new();
    document.set_metadata(Metadata::new().keywords(vec![note.to_owned()]));
    let mut page = document.start_page_with(PageSettings::new(size));
    let mut surface = page.surface();
    surface.draw_svg(tree, size, SvgSettings::default());
    surface.finish();
    page.finish();
    document.finish().map_err(failed)
}

fn png(tree: &usvg::Tree, note: &str) -> Result<Vec<u8>, FigureError> {
    let size = tree.size();
    let zoom =
        (DOTS_PER_INCH / POINTS_PER_INCH).min((MAX_PIXELS / (size.width() * size.height())).sqrt());
    let [width, height] = [size.width(), size.height()].map(|length| (length * zoom) as u32);
    let mut pixmap =
        tiny_skia::Pixmap::new(width, height).ok_or_else(|| failed("an empty page"))?;
    resvg::render(tree, tiny_skia::Transform::from_scale(zoom, zoom), &mut pixmap.as_mut());

    let mut bytes = Vec::new();
    let mut encoder = png::Encoder::new(&mut bytes, width, height);
    let per_metre = (zoom * POINTS_PER_INCH / 0.0254).round() as u32;
    encoder.set_pixel_dims(Some(png::PixelDimensions {
        xppu: per_metre,
        yppu: per_metre,
        unit: png::Unit::Meter,
    }));
    // The page is opaque, so premultiplied colours are the plain ones.
    encoder.set_color(png::ColorType::Rgba);
    encoder.set_compression(png::Compression::Fast);
    encoder.add_text_chunk("Comment".to_owned(), note.to_owned()).map_err(failed)?;
    let mut writer = encoder.write_header().map_err(failed)?;
    writer.write_image_data(pixmap.data()).and_then(|()| writer.finish()).map_err(failed)?;
    Ok(bytes)
}
