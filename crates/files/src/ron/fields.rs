//! The names of a struct's fields, as serde knows them. They need no second list that could go stale.

use serde::de::value::Error;
use serde::de::{self, DeserializeOwned, Deserializer, Visitor};

/// The fields that a file may give the struct `T`, in the order in which `T` declares them.
pub fn field_names<T: DeserializeOwned>() -> &'static [&'static str] {
    let mut names: &[&str] = &[];
    // Reading fails, but only after the struct has said what it wants.
    let _ = T::deserialize(NameCatcher(&mut names));
    names
}

/// An input that holds no data. It only notes which fields it is asked for.
struct NameCatcher<'a>(&'a mut &'static [&'static str]);

impl<'de> Deserializer<'de> for NameCatcher<'_> {
    type Error = Error;

    fn deserialize_struct<V: Visitor<'de>>(
        self,
        _name: &'static str,
        fields: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, Error> {
        *self.0 = fields;
        self.deserialize_any(visitor)
    }

    fn deserialize_any<V: Visitor<'de>>(self, _visitor: V) -> Result<V::Value, Error> {
        Err(de::Error::custom("there is no data"))
    }

    serde::forward_to_deserialize_any! {
        bool i8 i16 i32 i64 i128 u8 u16 u32 u64 u128 f32 f64 char str string bytes byte_buf option unit
        unit_struct newtype_struct seq tuple tuple_struct map enum identifier ignored_any
    }
}

#[test]
fn the_names_are_those_that_a_file_uses() {
    #[derive(serde::Deserialize)]
    struct Example {
        #[serde(rename = "second")]
        _b: Option<u8>,
        #[serde(rename = "first")]
        _a: String,
    }
    assert_eq!(field_names::<Example>(), ["second", "first"]);
}
