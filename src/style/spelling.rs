//! Finds the name that someone meant.

/// Longer names are not typed by hand, and would be slow to compare.
const LONGEST: usize = 64;

/// The name that differs least, if only in letter case, in separators, or in a slip or two.
pub(super) fn nearest<'n>(written: &str, names: impl Iterator<Item = &'n str>) -> Option<&'n str> {
    let plain = |name: &str| {
        String::from_iter(
            name.chars().filter(|it| !" _-".contains(*it)).flat_map(char::to_lowercase),
        )
    };
    let written = (written.len() <= LONGEST).then(|| plain(written))?;
    let slips = (written.chars().count() / 4).min(2) * usize::from(written.len() > 4);
    let distances = names
        .filter(|name| name.len() <= LONGEST)
        .map(|name| (strsim::osa_distance(&written, &plain(name)), name));
    distances
        .filter(|&(distance, _)| distance <= slips)
        .min_by_key(|&(distance, _)| distance)
        .map(|(_, name)| name)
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
