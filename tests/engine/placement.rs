//! Pick-and-place files. The samples are made up, in each program's layout.

use millwright::files::Import;

use crate::support::{assert_says, data_of, file, import};

pub const KICAD: &str = "### Footprint positions ###\n## Unit = mm, Angle = deg.\n## Side : All\n\
    # Ref     Val            Package       PosX       PosY       Rot  Side\n\
    C1        1µF, 10V       C_0402      2.5400   -12.7000   90.0000  top\n\
    C2        1µF, 10V       C_0402     25.4000     1.2700    0.0000  top\n\
    U1        MCU            LQFP-48     5.0800     0.0000  180.0000  bottom\n## End\n";

fn open(name: &str, text: impl AsRef<[u8]>, answers: &[(&str, &str)]) -> Import {
    import(&[file(name, text)], answers).unwrap()
}

fn reels(import: &Import) -> Vec<String> {
    import
        .problem
        .as_ref()
        .unwrap()
        .book
        .records("components")
        .map(|row| format!("{} × {}", row.text("count"), row.at(0)))
        .collect()
}

#[test]
fn every_layout_gives_the_same_board() {
    let expected = data_of(&open("a.pos", KICAD, &[]).problem.unwrap());
    assert_eq!(
        expected["components"][0],
        serde_json::json!({ "name": "1µF, 10V C_0402", "count": 2, "slots": 1, "class": "Chip" })
    );
    assert_eq!(expected["board"][0]["y"], -12.7);
    let kicad = "Ref,Val,Package,PosX,PosY,Rot,Side\n\"C1\",\"1µF, 10V\",\"C_0402\",\"2.54\",-12.7,90,F.Cu\n\
        \"C2\",\"1µF, 10V\",\"C_0402\",25.4,1.27,0,F.Cu\n\"U1\",\"MCU\",\"LQFP-48\",5.08,0,180,B.Cu\n";
    let jlc = "Designator; Comment ;Footprint;Mid X;Mid Y;Layer;Rotation\nC1;1µF, 10V;C_0402;2,540mm;-12,700mm;T;90\n\
        C2;1µF, 10V;C_0402;25,400mm;1,270mm;T;0\nU1;MCU;LQFP-48;5,080mm;0mm;B;180\n";
    let altium = "Altium Designer Pick and Place Locations\n\nUnits used: mil\n\n\
        Designator Comment    Layer       Footprint Center-X(mil) Center-Y(mil) Rotation Description\n\
        C1         \"1µF, 10V\" TopLayer    C_0402    100.000       -500.000      90       \"A capacitor\"\n\
        C2         1µF, 10V   TopLayer    C_0402    1000.000      50.000        0        \"A capacitor\"\n\
        U1         MCU        BottomLayer LQFP-48   200.000       0.000         180\n";
    let latin: Vec<u8> = KICAD.chars().map(|letter| letter as u8).collect();
    let eagle = [
        file("a.mnt", "C1  2.54 -12.70  90 1µF, 10V C_0402\nC2 25.40  1.27   0 1µF, 10V C_0402\n"),
        file("a.mnb", "U1 5.08 0 180 MCU LQFP-48\n"),
    ];
    let single =
        [file("a.csv", kicad), file("a.csv", jlc), file("a.txt", altium), file("a.pos", latin)].map(|own| vec![own]);
    for files in single.into_iter().chain([eagle.to_vec()]) {
        assert_eq!(
            data_of(&import(&files, &[]).unwrap().problem.unwrap()),
            expected,
            "{}",
            String::from_utf8_lossy(&files[0].bytes)
        );
    }
}

#[test]
fn doubtful_rows_are_pointed_out_and_kept_until_the_user_says() {
    let text = "Ref,Val,Package,PosX,PosY,Rot,Side\nR1,10k,0402,1,1,0,top\nR2,10K,0402,2,1,0,top\nR3,DNP,0402,3,1,0,top\n\
        FID1,Fiducial,Mark,4,1,0,top\nR4,1k,0402,5,1,0,bottom\n";
    let kept = open("a.csv", text, &[]);
    assert_eq!((reels(&kept).len(), kept.unanswered().count()), (5, 0));
    let asked: String = kept.questions.iter().map(|question| question.text.as_str()).collect();
    ["both sides", "holes: FID1.", "not fitted: R3.", "\"10K\" and \"10k\" in 0402"]
        .iter()
        .for_each(|words| assert_says(&asked, words));
    let chosen =
        open("a.csv", text, &[("side", "top"), ("marks", "drop"), ("unfitted", "drop"), ("case:10k:0402", "merge")]);
    assert_eq!(reels(&chosen), ["2 × 10k 0402"]);
    assert_eq!(chosen.problem.unwrap().book.records("board").count(), 5);
}

#[test]
fn a_row_that_cannot_be_read_is_never_skipped() {
    let faults = [
        (KICAD.replace("25.4000", "25.4x00"), "line 6, X"),
        (KICAD.replace("bottom", "inner"), "line 7, side: \"inner\" is neither"),
        (KICAD.replace("MCU            LQFP-48     5.0800", ""), "line 7"),
        (KICAD.replace("## End\n", ""), "cut short"),
        ("Ref,Val,Package,PosX,PosY,Rot,Side\nC1,1u,10V,0402,1,1,0,top\n".into(), "line 2: this has 8 fields"),
    ];
    faults.into_iter().for_each(|(text, words)| assert_says(import(&[file("a.pos", text)], &[]).unwrap_err(), words));
}

#[test]
fn convert_writes_one_side_with_every_time_spelt_out() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("a.pos"), KICAD).unwrap();
    let convert = std::process::Command::new(env!("CARGO_BIN_EXE_millwright"))
        .current_dir(&folder)
        .args(["convert", "a.pos", "a.json", "--side", "top"])
        .output();
    assert_says(String::from_utf8(convert.unwrap().stderr).unwrap(), "other side");
    let data = data_of(
        &millwright::Problem::from_json(&std::fs::read_to_string(folder.path().join("a.json")).unwrap()).unwrap(),
    );
    assert_eq!(["components", "placements", "board"].map(|table| data[table].as_array().unwrap().len()), [1, 3, 3]);
}
