//! The predefined macros and the embedded standard headers. They serve both data models.

use crate::settings::DataModel;

pub fn predefined(model: DataModel) -> String {
    let own = match model {
        DataModel::Ilp32 => include_str!("predefined/ilp32.h"),
        DataModel::Lp64 => include_str!("predefined/lp64.h"),
    };
    [own, include_str!("predefined/common.h")].concat()
}

pub fn embedded(name: &str) -> Option<&'static str> {
    macro_rules! headers {
        ($($name:literal)*) => {
            match name {
                $($name => Some(include_str!(concat!("include/", $name))),)*
                _ => None,
            }
        };
    }
    headers! {
        "assert.h" "limits.h" "stdbool.h" "stddef.h" "stdlib.h" "string.h" "unistd.h"
    }
}
