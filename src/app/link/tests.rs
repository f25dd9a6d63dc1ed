use std::io::Write;

use base64::Engine;
use proptest::prelude::*;

use super::address::{LONGEST, Link, Target, split};
use super::display::Display;
use crate::library::Bundle;
use crate::model::scenario::Keyframe;
use crate::model::subject::Subject;
use crate::view::{ColourBy, Quality};

fn refusal(text: &str) -> String {
    Link::parse(text).unwrap_err().to_string()
}

fn link_with_files() -> Link {
    let wheat = Subject::load("wheat").unwrap();
    Link {
        target: Target::Files(Bundle::of_subject(&wheat, &wheat, &[]).unwrap()),
        at: Some("a&b=#c 麦".to_owned()),
        camera: Some("eye".to_owned()),
        view: Some(Keyframe {
            position: [1.0, 1.5, -2.25],
            look_at: [0.0; 3],
            fov_deg: Some(50.0),
            date: None,
        }),
        ..Link::default()
    }
}

#[test]
fn the_documented_addresses_are_read_and_strangers_keys_passed_over() {
    let (site, rest) = split("https://school.example/biology/?lab=seed-rate&class=7&utm_source=x");
    assert_eq!(site, "https://school.example/biology/");
    let lab = Link::parse(rest).unwrap();
    assert_eq!(lab.text().unwrap(), "?lab=seed-rate&class=7");
    let desk = Link::parse("?screen=Teacher&class=7").unwrap();
    assert_eq!(desk.text().unwrap(), "?screen=teacher&class=7");
    assert_eq!(Link::parse("?screen=wide").unwrap(), Link::default());
    let field = Link::parse("?scenario=wheat&at=flowering&camera=eye&quality=LOW").unwrap();
    assert_eq!(field.target, Target::Subject("wheat".to_owned()));
    assert_eq!(field.quality, Some(Quality::Low));
}

#[test]
fn a_link_reads_back_as_it_was_written_and_keeps_its_files_from_the_server() {
    let link = link_with_files();
    let text = link.text().unwrap();
    assert_eq!(Link::parse(&text).unwrap(), link);
    assert!(text.find('#').unwrap() < 100 && text.len() > 300, "{text}");
}

/// Links live on in course pages, so this one is never edited.
#[test]
fn a_link_of_format_1_opens() {
    const FILES: &str = "eNrTSMsvyk0ssTLUScvMSS22itZQyk_M1ivKz1PSUQopSk3VgCpQMNRRyEvMTbVSiFHyT8yOUdJRSEwHalCI1kiuTAZpVTDWUchNLQGqKYII55fmAfUZacYCoRIQAwBkjiGo";
    let link = Link::parse(&format!(
        "?at=2.00&camera=eye&view=0_1.6_4_0_1_2_50#files={FILES}"
    ));
    let Target::Files(files) = link.unwrap().target else {
        panic!("it has no files");
    };
    let folder = tempfile::tempdir().unwrap();
    let path = files.unpack(folder.path()).unwrap();
    assert_eq!(Subject::load(path.to_str().unwrap()).unwrap().name(), "Oak");
}

#[test]
fn a_link_that_was_cut_anywhere_in_its_files_is_refused() {
    let text = link_with_files().text().unwrap();
    for length in text.find("#files=").unwrap() + 7..text.len() {
        assert!(refusal(&text[..length]).contains("cut short"), "{length}");
    }
}

#[test]
fn a_link_that_has_lost_its_files_is_refused() {
    let text = link_with_files().text().unwrap();
    assert!(refusal(text.split('#').next().unwrap()).contains("cut short"));
}

#[test]
fn a_link_means_the_same_when_retyped_or_copied_from_a_pages_source() {
    let plain = Link::parse("?lab=seed-rate&class=7&camera=eye").unwrap();
    for text in [
        "?lab=seed-rate&amp;class=7&amp;camera=eye",
        "?Lab=seed-rate&CLASS=7&camera=eye",
        "?lab=seed-rate& class=7&camera=eye \r\n",
    ] {
        assert_eq!(Link::parse(text).unwrap(), plain, "{text}");
    }
}

#[test]
fn a_link_sets_how_the_plants_are_shown_and_is_made_again_from_that() {
    let text = "?scenario=wheat-density&color-by=organ&parts=main-stem&hide=blade+spike&hour=7.5&plot=3&plant=2";
    let link = Link::parse(text).unwrap();
    let subject = Subject::load("wheat-density").unwrap();
    link.display.require_suits(&subject).unwrap();
    let (mut field, mut selection) = Default::default();
    link.display.apply(&subject, &mut field, &mut selection);
    assert_eq!(field.paint.colour_by, ColourBy::Organ);
    assert_eq!((selection.plot, selection.plant, field.hour), (2, 1, 7.5));
    let display = Display::of(&subject, &field, &selection);
    assert_eq!(Link { display, ..link }.text().unwrap(), text);
}

#[test]
fn a_link_cannot_show_what_its_plants_do_not_have() {
    for (name, options, words) in [
        ("wheat", "plot=2", "no plot 2"),
        ("wheat", "plant=999", "no sample plant 999"),
        ("wheat", "hide=boll", "no `boll`"),
        ("pine", "color-by=nitrogen", "cannot be coloured"),
        ("pine", "plot=2", "no plot 2"),
    ] {
        let display = Link::parse(options).unwrap().display;
        let refusal = display.require_suits(&Subject::load(name).unwrap());
        assert!(
            refusal.unwrap_err().to_string().contains(words),
            "{options}"
        );
    }
}

#[test]
fn what_a_link_may_not_ask_for_is_refused_by_name() {
    for (text, words) in [
        ("?scenario=../settings.ron", "no name in the library"),
        ("?lab=/data/labs/x", "no name in the library"),
        ("?lab=a&scenario=b", "two things"),
        ("?lab=a&class=-1", "whole number"),
        ("?quality=hihg", "`high`"),
        ("?lab=a&class=7B", "such as 7"),
        ("?scenario=wheat&color-by=hieght", "`height`"),
        ("?scenario=wheat&hour=NaN", "0 to 24"),
        ("?scenario=wheat&plot=0", "count from 1"),
        (
            "?scenario=wheat&camera=eye&view=0_-1_2_0_0_0_50",
            "under the ground",
        ),
        ("?view=1_2_3", "seven numbers"),
        ("?view=0_NaN_0_1_1_1_50", "`view`"),
        ("?view=0_1_0_1_1_1_500", "`view`"),
    ] {
        assert!(refusal(text).contains(words), "{text}: {}", refusal(text));
    }
    assert!(refusal(&"a".repeat(LONGEST + 1)).contains("the limit is 32,000"));
}

#[test]
fn a_short_link_cannot_unpack_to_a_great_deal() {
    let text = format!(
        r#"(format:1,files:[("a.ron","{}")])"#,
        " ".repeat(9_000_000)
    );
    let mut packer = flate2::write::ZlibEncoder::new(Vec::new(), flate2::Compression::best());
    packer.write_all(text.as_bytes()).unwrap();
    let packed = base64::prelude::BASE64_URL_SAFE_NO_PAD.encode(packer.finish().unwrap());
    assert!(refusal(&format!("#files={packed}")).contains("more than 1 MB"));
}

proptest! {
    #[test]
    fn a_link_that_is_read_can_be_written_and_read_again(
        text in r"[?#]((scenario|lab|class|at|camera|quality|files|x)=\PC{0,12}[&#]){0,3}"
    ) {
        if let Ok(link) = Link::parse(&text) {
            prop_assert_eq!(Link::parse(&link.text().unwrap()).unwrap(), link);
        }
    }
}
