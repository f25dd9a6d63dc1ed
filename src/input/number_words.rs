//! Counts and their nouns, which must agree in number.

/// The nouns that follow a count somewhere in the program or in a lab, apart from those of [`IRREGULAR`].
const REGULAR: &str = "bags bolls buds coins columns cuts cycles days degree-days degrees doses ears files \
    flowers frames fruits generations grains hours metamers metres minutes modules nodes organs phyllochrons \
    plants plots pods points ranks readings roots rows runs seeds shoots sprays stems steps tillers times \
    tonnes triangles turns values weeks years";
const IRREGULAR: [(&str, &str); 4] = [
    ("branches", "branch"),
    ("entries", "entry"),
    ("leaves", "leaf"),
    ("tries", "try"),
];

/// The text with "1 days" made "1 day", and so on for the nouns that it knows.
pub fn agreed(text: impl AsRef<str>) -> String {
    let mut words: Vec<String> = text.as_ref().split(' ').map(str::to_owned).collect();
    for index in 1..words.len() {
        let noun = words[index].trim_end_matches(|mark: char| !mark.is_alphabetic());
        if matches!(words[index - 1].trim_start_matches('('), "1" | "-1")
            && let Some(one) = singular(noun)
        {
            words[index] = format!("{one}{}", &words[index][noun.len()..]);
        }
    }
    words.join(" ")
}

fn singular(noun: &str) -> Option<&'static str> {
    let irregular = IRREGULAR.iter().find(|(plural, _)| *plural == noun);
    let regular = REGULAR.split(' ').find(|plural| *plural == noun);
    irregular
        .map(|(_, one)| *one)
        .or_else(|| regular?.strip_suffix('s'))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_known_noun_after_one_becomes_singular() {
        assert_eq!(agreed("1 days, and (1 leaves)"), "1 day, and (1 leaf)");
        for text in [
            "21 days",
            "0.1 days",
            "1.0 leaves",
            "1 is less",
            "1 mm",
            "1 ",
        ] {
            assert_eq!(agreed(text), text);
        }
    }
}
