//! A model inside a file of the command's, in the form that a test's descriptor has it.

use locarray_runtime::model::{ArrayKind, Model};
use locarray_runtime::stored::model::{model_as_json, model_from_json};
use serde::{Deserialize, Deserializer, Serialize, Serializer, de, ser};
use serde_json::value::RawValue;

pub struct StoredModel(pub Model);

impl Serialize for StoredModel {
    fn serialize<S: Serializer>(&self, output: S) -> Result<S::Ok, S::Error> {
        let json = RawValue::from_string(model_as_json(&self.0)).map_err(ser::Error::custom)?;
        json.serialize(output)
    }
}

impl<'de> Deserialize<'de> for StoredModel {
    fn deserialize<D: Deserializer<'de>>(input: D) -> Result<Self, D::Error> {
        let json = Box::<RawValue>::deserialize(input)?;
        let model = model_from_json(json.get()).ok_or_else(|| de::Error::custom("no model"))?;
        Ok(Self(model))
    }
}

/// For `#[serde(with)]` on an [`ArrayKind`].
#[derive(Serialize, Deserialize)]
#[serde(remote = "ArrayKind", rename_all = "snake_case")]
pub enum StoredArrayKind {
    Locating,
    Covering,
}
