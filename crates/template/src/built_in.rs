//! The templates that ship with the crate.

/// A built-in template.
#[derive(Clone, Copy, Debug)]
pub struct BuiltIn {
    name: &'static str,
    text: &'static str,
}

macro_rules! built_ins {
    ($($name:literal),*) => {
        &[$(BuiltIn { name: $name, text: include_str!(concat!("../templates/", $name, ".txt")) }),*]
    };
}

impl BuiltIn {
    /// Every built-in template.
    pub const ALL: &[Self] = built_ins![
        "volcano",
        "high_island",
        "low_island",
        "archipelago",
        "atoll",
        "continents",
        "pangea",
        "peninsula",
        "inland_sea",
        "isthmus"
    ];

    /// The template of that name, if there is one.
    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|template| template.name == name)
    }

    /// Its name, in snake case.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// One sentence on what it makes: the comment on its first line.
    pub fn description(&self) -> &'static str {
        self.text.lines().next().unwrap_or_default().trim_start_matches("# ")
    }

    /// Its script, for [`Script::parse`](crate::Script::parse).
    pub fn text(&self) -> &'static str {
        self.text
    }
}
