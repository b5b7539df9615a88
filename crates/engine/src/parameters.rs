//! Declares parameters once. Parsing, validation, the JSON Schema and the reference all come from the declaration.

pub const MOST_CELLS_A_SIDE: usize = 65_536;

/// A struct whose fields are written `/// Meaning. name: Type = default, within(lowest, highest);`.
macro_rules! parameters {
    (
        $(#[$struct_attribute:meta])*
        $visibility:vis struct $name:ident {$(
            $(#[$attribute:meta])*
            $field_visibility:vis $field:ident: $type:ty = $default:expr $(, within($lowest:expr, $highest:expr))?;
        )*}
    ) => {
        #[derive(Clone, Debug, serde::Serialize, serde::Deserialize, schemars::JsonSchema)]
        #[serde(default)]
        $(#[$struct_attribute])*
        $visibility struct $name {$(
            $(#[$attribute])*
            #[cfg_attr(feature = "terse", schemars(description = ""))]
            $(#[schemars(range(min = $lowest, max = $highest))])?
            $field_visibility $field: $type,
        )*}

        impl Default for $name {
            fn default() -> Self {
                Self { $($field: $default),* }
            }
        }
    };
}

/// An enum whose variants are names in a job.
macro_rules! choices {
    ($(#[$attribute:meta])* $visibility:vis enum $name:ident $variants:tt) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize, schemars::JsonSchema)]
        #[serde(rename_all = "snake_case")]
        $(#[$attribute])*
        $visibility enum $name $variants
    };
}

/// An enum of parameter structs, told apart by the key `$tag`, that derefs to the trait they all implement.
macro_rules! kinds {
    ($name:ident: $trait:ident by $tag:literal { $($label:literal => $variant:ident($type:ty),)* }) => {
        #[derive(Clone, Debug, serde::Serialize, serde::Deserialize, schemars::JsonSchema)]
        #[serde(tag = $tag)]
        pub enum $name {
            $(#[serde(rename = $label)] $variant($type),)*
        }

        impl $name {
            #[allow(dead_code, reason = "not every enum is listed")]
            pub const NAMES: &[&str] = &[$($label),*];

            pub fn name(&self) -> &'static str {
                match self { $(Self::$variant(_) => $label,)* }
            }
        }

        impl std::ops::Deref for $name {
            type Target = dyn $trait;
            fn deref(&self) -> &Self::Target {
                match self { $(Self::$variant(inner) => inner,)* }
            }
        }

        impl std::ops::DerefMut for $name {
            fn deref_mut(&mut self) -> &mut Self::Target {
                match self { $(Self::$variant(inner) => inner,)* }
            }
        }
    };
}

/// Gives a type a schema that only names it. Its real one is large or holds itself, and is made when a job needs it.
macro_rules! placeholder {
    ($type:ty, $name:literal) => {
        impl schemars::JsonSchema for $type {
            fn schema_name() -> std::borrow::Cow<'static, str> {
                $name.into()
            }

            fn json_schema(_: &mut schemars::SchemaGenerator) -> schemars::Schema {
                schemars::json_schema!({ "x-shared": $name })
            }
        }
    };
}

pub(crate) use choices;
pub(crate) use kinds;
pub(crate) use parameters;
pub(crate) use placeholder;

/// What a stage or export is expected to need.
#[derive(Clone, Copy, Debug, Default)]
pub struct Cost {
    /// At its peak, besides the height field.
    pub bytes: f64,
    /// On one thread of an ordinary machine. Only its order of magnitude matters.
    pub nanoseconds: f64,
}

impl Cost {
    pub fn per_cell(cell_count: usize, bytes: f64, nanoseconds: f64) -> Self {
        Self { bytes: bytes * cell_count as f64, nanoseconds: nanoseconds * cell_count as f64 }
    }
}

impl std::ops::Add for Cost {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        Self { bytes: self.bytes + other.bytes, nanoseconds: self.nanoseconds + other.nanoseconds }
    }
}

impl std::iter::Sum for Cost {
    fn sum<Costs: Iterator<Item = Self>>(costs: Costs) -> Self {
        costs.fold(Self::default(), |sum, cost| sum + cost)
    }
}

/// The one way from JSON to parameters. Each other would compile all their readers again.
pub fn typed<T: serde::de::DeserializeOwned>(value: serde_json::Value) -> Result<T, crate::JobError> {
    serde_path_to_error::deserialize(value)
        .map_err(|error| crate::JobError::new(error.path().to_string(), error.inner()))
}

/// Refuses a pair of limits in the wrong order.
pub fn require_below(low: (&str, f64), high: (&str, f64)) -> Result<(), crate::JobError> {
    if (low.1 as f32) < high.1 as f32 {
        return Ok(());
    }
    Err(crate::JobError::new(
        low.0,
        format!("found {}; allowed: a number below {}, which is {}", low.1, high.0, high.1),
    ))
}
