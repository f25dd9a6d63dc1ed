//! What a teacher prints, what a class got wrong, and the desk in the real window.

use crate::program::Folder;
use crate::released::{column, released};

/// With `in/`: four students' reports of the released lab, and Ada's worse one.
fn with_class() -> Folder {
    let folder = released();
    let games = [
        ("Ada", "Next, Answer(\"1\"), Next, Choose(1), Next"),
        ("ada", "Next, Next, Choose(3), Choose(2), Next"),
        (
            "Bo",
            "Next, Answer(\"2\"), Next, Choose(2), Choose(1), Next",
        ),
        (
            "Cy",
            "Next, Answer(\"99\"), Next, Choose(3), Next, Next, Predict(2), Try({\"density\": 600}), Next",
        ),
        (
            "=cmd|<script>",
            "Predict(2), Next, Next, Choose(2), Choose(3), Retry, Choose(1), Next",
        ),
    ];
    for (index, (student, moves)) in games.into_iter().enumerate() {
        let game =
            format!("(format: 1, lab: \"lab\", class: 1, student: {student:?}, moves: [{moves}])");
        folder.write("moves.ron", &game);
        folder.succeed(&format!(
            "lab lab.ron --play moves.ron --report in/{index}.html"
        ));
    }
    folder
}

#[test]
fn first_answers_of_each_student_s_best_report_are_tallied_with_the_worst_first() {
    let folder = with_class();
    let (said, _) =
        folder.succeed("gradebook in report.html --lab lab.ron --out g.csv --questions q.csv");
    assert!(said.contains("6 reports") && said.contains("first answers of 4 reports"));
    let table = folder.read("q.csv");
    let rows: Vec<_> = table.lines().skip(1).collect();
    for (row, expected) in rows.iter().zip([
        "lab,2,One plant with room,question,\"How many ears does a plant bear there, on average?\",3,3,1,\
         \"2 ears, or the like. That is too low.\",2,",
        "lab,3,Who decides?,question,Why does a crowded plant have so few ears?,4,3,0,\
         Most of the seedlings die,2,\"In the shade",
        "lab,5,Beat your neighbour,prediction,Where does the best profit lie?,1,1,0,At the thickest sowing,1,",
        "lab,5,Beat your neighbour,goal,Come within 30 coins of the best profit.,1,1,0,,,",
    ]) {
        assert!(row.starts_with(expected), "{table}");
    }
    assert!(
        rows.len() == 6 && rows[4].contains("get?\",0,0,4,"),
        "{table}"
    );
    assert_eq!(column(&folder, "g.csv", "student")[4], "'=cmd|<script>");
    let both = "gradebook in --out same.csv --questions same.csv";
    folder.refuse(both, "the same file");
    folder.refuse(
        "gradebook in --out new.csv --questions in/0.html",
        "being read",
    );
}

#[test]
fn a_lesson_plan_has_the_timing_the_misconceptions_and_the_teacher_s_words_as_text() {
    let folder = released();
    let own = "minutes: 20, prior: \"Means <script>\", discuss: [\"Why sow thicker?\"],";
    folder.write(
        "lab.ron",
        &folder.read("lab.ron").replace("minutes: 20,", own),
    );
    folder.succeed("lab lab.ron --class 7 --plan plan.html");
    let plan = folder.read("plan.html");
    for words in [
        "class 7 · about 35 minutes",
        "<td>5</td><td>1. Count the ears</td><td>Predict, then take 4 readings with the quadrat",
        "<td>25</td><td>Discussion",
        "✗&nbsp;Most of the seedlings die",
        "✓&nbsp;In the shade of its neighbours",
        "Means &lt;script&gt;",
        "<li>Why sow thicker?",
    ] {
        assert!(plan.contains(words), "{words}: {plan}");
    }
    folder.refuse("lab lab.ron --plan lab.ron", "being read");
}

#[test]
fn a_report_or_a_save_in_place_of_a_lab_is_named_for_what_it_is() {
    let folder = released();
    folder.refuse("lab report.html --key k.html", "`phytomer gradebook`");
    folder.refuse("lab save.ron", "a saved game of the lab `seed-rate`");
    #[cfg(feature = "viewer")]
    folder.refuse("save.ron", "a saved game of the lab `seed-rate`");
}

#[cfg(all(feature = "viewer", target_os = "linux"))]
mod in_the_window {
    use super::*;
    use crate::desktop::Desktop;

    #[test]
    fn reports_go_to_the_desk_however_they_are_opened() {
        let folder = with_class();
        for (arguments, marks) in [
            ("report.html", "1 report"),
            ("lab in", "5 reports"),
            ("teacher in lab.ron report.html", "6 reports"),
        ] {
            let title = format!("Teacher's desk: marks of {marks}, ready");
            Desktop::open_until(&folder, arguments, &title);
        }
    }
}
