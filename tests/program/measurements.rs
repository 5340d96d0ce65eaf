//! Measurements as YODA, HEPData and JETSCAPE's tables have them, each against the same three points.

use super::cases::cases;
use super::formats::gzipped;
use super::misreadings::overlaid;

const HISTOGRAMS: &str = "\
BEGIN YODA_HISTO1D_V2 /A/old
Type: Histo1D
---
Total Total 9 9 9 9 9
Underflow Underflow 9 9 9 9 9
60 80 8 1 0 0 4
80 120 20 4 0 0 4
120 200 48 64 0 0 4
END YODA_HISTO1D_V2

BEGIN YODA_HISTO1D_V3 /A/new
---
Edges(A1): [60, 80, 120, 200, 300]
MaskedBins: [4]
9 9 9 9 9
8 1 0 0 4
20 4 0 0 4
48 64 0 0 4
9 9 9 9 9
9 9 9 9 9
END YODA_HISTO1D_V3

BEGIN YODA_COUNTER_V3 /A/count
---
1 1 1
END YODA_COUNTER_V3
";

#[test]
fn each_layout_draws_the_same_points() {
    let project = cases();
    let (_, clean) = overlaid(&project, "hepdata.clean.yaml");
    project.write("readers/packed", gzipped(project.text("readers/estimate.yoda").as_bytes()));
    project.write("readers/several.yoda", HISTOGRAMS);
    let dashes = project.text("readers/hepdata-two-dashes.yaml");
    project.write("readers/null.yaml", dashes.replace("--", "null"));
    project.write("readers/limit.yaml", dashes.replace("value: --", "value: <0.2"));
    let other = "- header: {name: other}\n  values: [{value: 1, errors: [{symerror: large}]}]\n";
    project.write("readers/other.yaml", format!("{dashes}{other}"));
    project.write("readers/label.yaml", dashes.replace("{low: 200, high: 300}", "{value: rest}"));
    let ranges = dashes.replace("{low: 60, high: 80}", "{value: 60-80}");
    project.write("readers/ranges.yaml", ranges);
    for (keys, remark) in [
        ("scatter.yoda", "d01-x01-y01` is drawn"),
        ("scatter-breakdown.yoda", "is drawn"),
        ("estimate.yoda", "['stat', 'sys'] added in quadrature"),
        ("packed, object: d01-x01-y01", "is drawn"),
        ("several.yoda, object: /A/old", "is drawn"),
        ("several.yoda, object: new", "is drawn"),
        ("hepdata-two-dashes.yaml", "1 of its rows are left out"),
        ("null.yaml", "1 of its rows are left out"),
        ("limit.yaml", "as `<0.2` is, are not drawn"),
        ("other.yaml, block: 1", "is drawn"),
        ("label.yaml", "1 of its rows are left out"),
        ("ranges.yaml", "is drawn"),
        ("hepdata-bins-and-means.yaml, against: pT", "against `pT [GeV]`"),
        ("hepdata-bins-and-means.yaml, against: 2, edges: 1", "against `mean pT [GeV]`"),
        ("bin-edges.dat, edges: [1, 2], errors: [[4, 5], [6, 7]]", ""),
        ("bin-edges.dat, edges: [1, 2], columns: 3, errors: [[4], [6]]", ""),
    ] {
        let (outcome, figure) = overlaid(&project, keys);
        outcome.exits(0).says(remark);
        assert!(figure == clean, "{keys}");
    }
    assert!(overlaid(&project, "estimate.yoda, errors: stat").1 != clean);
}

#[test]
fn what_is_ambiguous_or_broken_is_refused_with_its_place() {
    let (project, estimate) = (cases(), cases().text("readers/estimate.yoda"));
    project.write("readers/several.yoda", HISTOGRAMS);
    project.write("readers/cut.yoda", &estimate[..estimate.len() - 30]);
    project.write("readers/short.yoda", estimate.replace(", 200]", "]"));
    project.write("readers/word.yoda", estimate.replace("0.5\t", "half\t"));
    for (keys, cause) in [
        ("several.yoda", "choose one by its path with `object`: /A/old, /A/new, /A/count"),
        ("several.yoda, object: count", "this is a COUNTER_V3"),
        ("several.yoda, object: none", "the path of one of the file's 3 objects"),
        ("cut.yoda", "cut.yoda:1:1: this object has no END"),
        ("short.yoda", "its edges need 4 rows, and it has 5"),
        ("word.yoda", "word.yoda:10:1: `half` is not a finite number"),
        ("hepdata-bins-and-means.yaml", "choose one with `against`"),
        ("hepdata-bins-and-means.yaml, against: 1, edges: 2", "`mean pT [GeV]` has no bins"),
        ("bin-edges.dat, edges: [2, 1], columns: 3", "bin-edges.dat:2:1: x must lie between"),
        ("bin-edges.dat, object: a", "this key is for YODA and HEPData"),
    ] {
        overlaid(&project, keys).0.exits(2).says(cause);
    }
}
