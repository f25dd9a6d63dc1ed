//! Labs in the real window: the task card, its keys, and what it saves.

use crate::desktop::Desktop;
use crate::program::Folder;

/// A folder with `tree.ron`, a quick lab of sliders and questions.
fn with_tree_lab() -> Folder {
    let folder = Folder::new();
    folder.write(
        "tree.ron",
        include_str!("../../scenarios/labs/edition-1/tree-architect.ron"),
    );
    folder
}

/// Presses keys one by one. After each, the cards leave most of the scene in view.
fn play(desktop: &mut Desktop, keys: &str, outcome: &str) {
    // A page that has just come takes keys from its next frame on.
    desktop.act("key Shift_L");
    for key in keys.split(' ') {
        desktop.act(&format!("key {key}"));
        desktop.wait_for("ready");
        desktop.wait("over 70% of the scene", |desktop| {
            let title = desktop.title();
            let share = title
                .split_once("scene ")
                .and_then(|(_, rest)| rest.split_once('%'));
            share.is_some_and(|(percent, _)| percent.parse::<u32>().unwrap() > 70)
        });
    }
    desktop.wait_for(outcome);
}

#[test]
fn a_lab_is_played_to_its_end_by_keyboard_through_a_crash_and_a_damaged_save() {
    let folder = with_tree_lab();
    let save = folder.data("progress/guest/tree-class-1.ron");
    std::fs::create_dir_all(save.parent().unwrap()).unwrap();
    std::fs::write(&save, "Moves(format: 1, la").unwrap();
    let mut desktop = Desktop::open_until(&folder, "lab tree.ron", "step 1, score 0, ready");
    assert_eq!(
        std::fs::read_to_string(save.with_extension("damaged-1")).unwrap(),
        "Moves(format: 1, la"
    );
    play(
        &mut desktop,
        "1 3 7 comma 0 Return",
        "step 1 done, score 20",
    );
    play(&mut desktop, "Return 1", "step 2, score 20");
    drop(desktop);

    let mut desktop = Desktop::open_until(&folder, "lab tree.ron", "step 2, score 20, ready");
    // The first slider comes after Skip and Story.
    play(&mut desktop, "Tab Tab Tab", "step 2");
    play(
        &mut desktop,
        "Right Right Right Tab Right Right Right Right Right Tab Right Right Right Right Right Right Right Right Return",
        "step 2 done, score 50",
    );
    play(&mut desktop, "Return 1", "step 3, score 50");
    play(&mut desktop, "Return n 1 2 3 Return", "finished");

    // The report asks for a name first.
    desktop.act("key r");
    assert!(!desktop.title().contains("choosing a file"));
    desktop.act("type Ada");
    desktop.act("key Return");
    desktop.wait_for("choosing a file");
    desktop.click(945, 581);
    desktop.wait("the report", |_| {
        folder.path("tree-ada-report.html").exists()
    });
    folder.succeed("gradebook tree-ada-report.html --lab tree.ron --out grades.csv");
    let row = &folder.rows("grades.csv")[0];
    assert!(
        row[8] == "checked" && desktop.title().contains(&format!("score {},", row[3])),
        "{row:?}"
    );
}

#[test]
fn a_double_click_leaves_one_step_and_a_dot_leads_back_to_it() {
    let folder = with_tree_lab();
    let mut desktop = Desktop::open_until(&folder, "lab tree.ron", "step 1, score 0, ready");
    // Skip stands in the same place in every step.
    desktop.act("mousemove 316 68");
    desktop.in_one_frame("click --repeat 2 --delay 60 1");
    desktop.wait_for("step 2, score 0, ready");
    desktop.wait("the page to rest", |desktop| {
        !desktop.title().contains("turning")
    });
    desktop.click(188, 23);
    desktop.wait_for("step 1, score 0, ready");
    play(&mut desktop, "1 3 7 Return Return", "step 2, score 20");
}

#[test]
fn a_name_typed_in_the_list_takes_over_every_game_played_without_one() {
    let folder = Folder::new();
    let saves = |student| {
        ["seed-rate", "tree-architect"]
            .map(|lab| folder.data(&format!("progress/{student}/{lab}-class-1.ron")))
    };
    for save in saves("guest") {
        std::fs::create_dir_all(save.parent().unwrap()).unwrap();
        std::fs::write(save, "Moves(format: 1, lab: \"\", class: 1, moves: [])").unwrap();
    }
    let mut desktop = Desktop::open_until(&folder, "", "start screen");
    for action in [
        "key 2",
        "key Tab",
        "key Tab",
        "type Ada",
        "key Return",
        "key Escape",
    ] {
        desktop.act(action);
    }
    desktop.wait("both saves", |_| {
        saves("ada").iter().all(|save| save.exists())
    });
    assert!(saves("guest").iter().all(|save| !save.exists()));
}

#[test]
fn a_game_of_the_first_release_can_be_gone_on_with_or_started_again() {
    let released = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/released");
    for (keys, outcome) in [
        ("Return", "step 4, score 32, ready"),
        ("s", "step 1, score 0, ready"),
    ] {
        let folder = Folder::new();
        let save = folder.data("progress/ada-李/seed-rate-class-7.ron");
        std::fs::create_dir_all(save.parent().unwrap()).unwrap();
        std::fs::copy(released.join("save.ron"), &save).unwrap();
        std::fs::copy(released.join("settings.ron"), folder.data("settings.ron")).unwrap();
        let mut desktop =
            Desktop::open_until(&folder, "lab seed-rate", "earlier release, score 32, ready");
        desktop.act(&format!("key {keys}"));
        desktop.wait_for(outcome);
        assert_eq!(
            folder.data("trash").exists(),
            keys == "s",
            "a game that is given up is kept in the trash"
        );
    }
}
