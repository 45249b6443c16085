//! As much JSON as the stored formats need.
//!
//! serde would be a third of a user's cold build. And serde_json implements `PartialEq<Value>` for
//! the integers, so that merely linking it stops `assert_eq!(bytes, [])` from compiling anywhere in
//! the user's crate.

mod parse;
mod write;

pub(crate) use write::quoted;

/// A JSON value. The stored formats have no numbers but whole ones from 0 up.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Json {
    Null,
    Bool(bool),
    Number(u64),
    Text(String),
    List(Vec<Json>),
    /// The fields keep their order.
    Object(Vec<(String, Json)>),
}

impl Json {
    pub(crate) fn object(fields: Vec<(&str, Self)>) -> Self {
        let mut object = Self::Object(Vec::new());
        for (name, value) in fields {
            object.insert(name, value);
        }
        object
    }

    /// Adds a field to an object.
    pub(crate) fn insert(&mut self, name: &str, value: Self) {
        let Self::Object(fields) = self else {
            unreachable!("only an object has fields")
        };
        fields.push((name.to_owned(), value));
    }

    /// The field called `name`. One that is missing is read as `null` is.
    pub(crate) fn field<T: FromJson>(&self, name: &str) -> Option<T> {
        T::from_json(self.get(name)?)
    }

    fn get(&self, name: &str) -> Option<&Self> {
        let Self::Object(fields) = self else {
            return None;
        };
        let found = fields.iter().find(|(key, _)| key == name);
        Some(found.map_or(&Self::Null, |(_, value)| value))
    }

    /// A field that older releases did not write, or that is left out where it has its default.
    pub(crate) fn field_or_default<T: FromJson + Default>(&self, name: &str) -> Option<T> {
        match self.get(name)? {
            Self::Null => Some(T::default()),
            value => T::from_json(value),
        }
    }

    /// The name and the contents of an object with one field, which is how a variant is stored.
    pub(crate) fn variant(&self) -> Option<(&str, &Self)> {
        match self {
            Self::Object(fields) if fields.len() == 1 => Some((&fields[0].0, &fields[0].1)),
            _ => None,
        }
    }

    pub(crate) fn as_str(&self) -> Option<&str> {
        match self {
            Self::Text(text) => Some(text),
            _ => None,
        }
    }

    pub(crate) fn as_list(&self) -> Option<&[Self]> {
        match self {
            Self::List(items) => Some(items),
            _ => None,
        }
    }
}

/// What can be stored.
pub(crate) trait ToJson {
    fn to_json(&self) -> Json;
}

/// What can be read back.
pub(crate) trait FromJson: Sized {
    /// `None` if `json` is of another form.
    fn from_json(json: &Json) -> Option<Self>;

    /// `None` if `text` is no JSON, or is of another form.
    fn from_json_text(text: &str) -> Option<Self> {
        Self::from_json(&parse::parse(text)?)
    }
}

macro_rules! numbers {
    ($($number:ty),*) => {$(
        impl ToJson for $number {
            fn to_json(&self) -> Json {
                Json::Number(*self as u64)
            }
        }

        impl FromJson for $number {
            fn from_json(json: &Json) -> Option<Self> {
                match *json {
                    Json::Number(number) => number.try_into().ok(),
                    _ => None,
                }
            }
        }
    )*};
}

numbers!(u8, u16, u32, u64, usize);

impl ToJson for bool {
    fn to_json(&self) -> Json {
        Json::Bool(*self)
    }
}

impl FromJson for bool {
    fn from_json(json: &Json) -> Option<Self> {
        match *json {
            Json::Bool(truth) => Some(truth),
            _ => None,
        }
    }
}

impl ToJson for str {
    fn to_json(&self) -> Json {
        Json::Text(self.to_owned())
    }
}

impl ToJson for String {
    fn to_json(&self) -> Json {
        self.as_str().to_json()
    }
}

impl FromJson for String {
    fn from_json(json: &Json) -> Option<Self> {
        json.as_str().map(str::to_owned)
    }
}

impl<T: ToJson> ToJson for Option<T> {
    fn to_json(&self) -> Json {
        self.as_ref().map_or(Json::Null, T::to_json)
    }
}

impl<T: FromJson> FromJson for Option<T> {
    fn from_json(json: &Json) -> Option<Self> {
        match json {
            Json::Null => Some(None),
            other => T::from_json(other).map(Some),
        }
    }
}

// Loops, here and below: `collect` would be many more functions to compile for each `T`.
impl<T: ToJson> ToJson for [T] {
    fn to_json(&self) -> Json {
        let mut items = Vec::with_capacity(self.len());
        for item in self {
            items.push(item.to_json());
        }
        Json::List(items)
    }
}

impl<T: ToJson> ToJson for Vec<T> {
    fn to_json(&self) -> Json {
        self.as_slice().to_json()
    }
}

impl<T: FromJson> FromJson for Vec<T> {
    fn from_json(json: &Json) -> Option<Self> {
        let mut items = Vec::new();
        for item in json.as_list()? {
            items.push(T::from_json(item)?);
        }
        Some(items)
    }
}

impl<A: ToJson, B: ToJson> ToJson for (A, B) {
    fn to_json(&self) -> Json {
        Json::List(vec![self.0.to_json(), self.1.to_json()])
    }
}

impl<A: FromJson, B: FromJson> FromJson for (A, B) {
    fn from_json(json: &Json) -> Option<Self> {
        match json.as_list()? {
            [first, second] => Some((A::from_json(first)?, B::from_json(second)?)),
            _ => None,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::parse::parse;
    use super::*;
    use crate::random::Random;

    fn random_text(random: &mut Random) -> String {
        let characters = ['a', '"', '\\', '/', '\n', '\t', '\u{8}', '\u{c}', '\r'];
        let rare = ['\0', '\u{1f}', '\u{7f}', 'é', '\u{2028}', '𝄞', 'u'];
        let characters = [&characters[..], &rare].concat();
        (0..random.below(6))
            .map(|_| random.pick(&characters))
            .collect()
    }

    fn random_json(random: &mut Random, depth: usize) -> Json {
        let length = random.below(4);
        match random.below(if depth == 0 { 4 } else { 6 }) {
            0 => Json::Null,
            1 => Json::Bool(length < 2),
            2 => Json::Number(random.bits() >> random.below(64)),
            3 => Json::Text(random_text(random)),
            4 => Json::List(
                (0..length)
                    .map(|_| random_json(random, depth - 1))
                    .collect(),
            ),
            // The names are in order, since serde_json sorts them.
            _ => Json::Object(
                (0..length)
                    .map(|index| {
                        let name = format!("{index}{}", random_text(random));
                        (name, random_json(random, depth - 1))
                    })
                    .collect(),
            ),
        }
    }

    #[test]
    fn values_are_written_and_read_as_serde_json_does() {
        let mut random = Random::new(1, 0);
        for _ in 0..2000 {
            let json = random_json(&mut random, 3);
            let text = json.to_string();
            let theirs: serde_json::Value = serde_json::from_str(&text).unwrap();
            assert_eq!(theirs.to_string(), text);
            assert_eq!(parse(&format!(" {theirs:#}\r\n")), Some(json));

            let cut = (0..text.len()).filter(|&end| text.is_char_boundary(end));
            for start in cut.map(|end| &text[..end]) {
                let is_whole = serde_json::from_str::<serde_json::Value>(start).is_ok();
                assert_eq!(parse(start).is_some(), is_whole, "{start}");
            }
        }
    }

    #[test]
    fn escapes_that_other_writers_use_are_read() {
        let text = parse(r#""\u00e9\/\uD834\udd1e""#);
        assert_eq!(text, Some(Json::Text("é/𝄞".into())));
    }

    #[test]
    fn damaged_text_is_refused() {
        let damaged = [
            "[1,]",
            "[1 2]",
            "{1:2}",
            r#"{"a" 2}"#,
            "1 1",
            "1.5",
            "-1",
            "18446744073709551616",
            r#""\ud834""#,
            r#""\u+0e9""#,
            r#""\é""#,
            &"[".repeat(100_000),
        ];
        for text in damaged {
            assert_eq!(parse(text), None, "{text:.20}");
        }
    }
}
