//! Finds the name that someone meant.

/// Longer names are not typed by hand, and would be slow to compare.
const LONGEST: usize = 64;

/// The name that differs least, if only in letter case, in separators, or in a slip or two.
pub(super) fn nearest<'n>(written: &str, names: impl Iterator<Item = &'n str>) -> Option<&'n str> {
    let written = plain(written)?;
    let slips = match written.len() {
        0..5 => 0,
        5..8 => 1,
        _ => 2,
    };
    let distances = names.filter_map(|name| {
        let plain = plain(name).filter(|plain| plain.len().abs_diff(written.len()) <= slips)?;
        Some((strsim::osa_distance(&written, &plain), name))
            .filter(|&(distance, _)| distance <= slips)
    });
    distances.min_by_key(|&(distance, _)| distance).map(|(_, name)| name)
}

fn plain(name: &str) -> Option<String> {
    let letters = name.chars().filter(|it| !" _-".contains(*it)).flat_map(char::to_lowercase);
    (name.len() <= LONGEST).then(|| letters.collect())
}

/// What may be in a name without quotes.
pub(super) fn is_in_name(character: char) -> bool {
    character.is_ascii_alphanumeric()
        || "_$".contains(character)
        || !character.is_ascii() && !character.is_whitespace()
}

/// The variable that reads a property.
pub(super) fn variable_for(name: &str) -> String {
    let name = &name[..name.floor_char_boundary(LONGEST)];
    match !name.is_empty() && name.chars().all(is_in_name) {
        true => format!("${{{name}}}"),
        false => format!("${{feature['{}']}}", name.replace('\'', "\\'")),
    }
}
