//! The operators and functions, and how they are spelled.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unary {
    Not,
    Negate,
    Abs,
    Floor,
    Ceil,
    Round,
    Sqrt,
    Log,
    Sin,
    Cos,
    ToInt,
    ToLong,
    ToUInt,
    ToULong,
    ToBigInt,
    ToFloat,
    ToDouble,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Binary {
    Power,
    RealPower,
    Modulo,
    Multiply,
    Quotient,
    Divide,
    Add,
    Subtract,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
    Equal,
    NotEqual,
    And,
    BitAnd,
    Or,
    BitOr,
    Min,
    Max,
}

/// A function whose first argument is a list, set, map or bitset; or the text of a bitset.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Container {
    StackPush,
    StackTop,
    StackPop,
    StackEmpty,
    StackSize,
    StackJoin,
    SetInsert,
    SetErase,
    SetTop,
    SetPop,
    SetIsElement,
    SetEmpty,
    SetSize,
    SetIsSubset,
    MapAssign,
    MapUnassign,
    MapGet,
    MapIsAssigned,
    MapEmpty,
    MapSize,
    BitsetInsert,
    BitsetDelete,
    BitsetIsElement,
    BitsetCount,
    BitsetOr,
    BitsetAnd,
    BitsetXor,
    BitsetToHex,
    BitsetFromHex,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operation {
    Unary(Unary),
    Binary(Binary),
    Container(Container),
}

use {Binary::*, Container::*, Unary::*};

/// Each with its level; 3 binds tightest. A spelling comes before those that are its prefixes.
#[rustfmt::skip]
pub const INFIX: [(&str, Binary, u8); 27] = [
    ("^", Power, 3), ("**", RealPower, 3),
    ("mod", Modulo, 4), ("%", Modulo, 4),
    ("*", Multiply, 5), ("div", Quotient, 5), ("/", Divide, 5),
    ("+", Add, 6), ("-", Subtract, 6),
    (":lt:", Less, 7), (":le:", LessOrEqual, 7), (":gt:", Greater, 7), (":ge:", GreaterOrEqual, 7),
    (":eq:", Equal, 7), (":ne:", NotEqual, 7),
    ("<=", LessOrEqual, 7), ("<", Less, 7), (">=", GreaterOrEqual, 7), (">", Greater, 7),
    ("==", Equal, 7), ("!=", NotEqual, 7),
    ("&&", And, 8), (":and:", And, 8), ("&", BitAnd, 8),
    ("||", Or, 9), (":or:", Or, 9), ("|", BitOr, 9),
];

#[rustfmt::skip]
const UNARY: [(&str, Unary); 17] = [
    ("!", Not), ("-", Negate), ("abs", Abs), ("floor", Floor), ("ceil", Ceil), ("round", Round),
    ("sqrt", Sqrt), ("log", Log), ("sin", Sin), ("cos", Cos),
    ("int", ToInt), ("long", ToLong), ("uint", ToUInt), ("ulong", ToULong), ("bigint", ToBigInt),
    ("float", ToFloat), ("double", ToDouble),
];

#[rustfmt::skip]
const CONTAINER: [(&str, Container); 29] = [
    ("stack_push", StackPush), ("stack_top", StackTop), ("stack_pop", StackPop),
    ("stack_empty", StackEmpty), ("stack_size", StackSize), ("stack_join", StackJoin),
    ("set_insert", SetInsert), ("set_erase", SetErase), ("set_top", SetTop), ("set_pop", SetPop),
    ("set_is_element", SetIsElement), ("set_empty", SetEmpty), ("set_size", SetSize), ("set_is_subset", SetIsSubset),
    ("map_assign", MapAssign), ("map_unassign", MapUnassign), ("map_get_assignment", MapGet),
    ("map_is_assigned", MapIsAssigned), ("map_empty", MapEmpty), ("map_size", MapSize),
    ("bitset_insert", BitsetInsert), ("bitset_delete", BitsetDelete), ("bitset_is_element", BitsetIsElement),
    ("bitset_count", BitsetCount), ("bitset_or", BitsetOr), ("bitset_and", BitsetAnd), ("bitset_xor", BitsetXor),
    ("bitset_tohex", BitsetToHex), ("bitset_fromhex", BitsetFromHex),
];

impl Operation {
    fn spellings() -> impl Iterator<Item = (&'static str, Self)> {
        let binary = INFIX.iter().map(|&(name, op, _)| (name, op)).chain([("min", Min), ("max", Max)]);
        (UNARY.iter().map(|&(name, op)| (name, Self::Unary(op))))
            .chain(CONTAINER.iter().map(|&(name, op)| (name, Self::Container(op))))
            .chain(binary.map(|(name, op)| (name, Self::Binary(op))))
    }

    pub fn named(name: &str) -> Option<Self> {
        Self::spellings().find(|(known, _)| *known == name).map(|(_, operation)| operation)
    }

    pub fn name(self) -> &'static str {
        Self::spellings().find(|(_, known)| *known == self).map_or("", |(name, _)| name)
    }

    pub fn arity(self) -> usize {
        match self {
            Self::Container(MapAssign) => 3,
            Self::Unary(_)
            | Self::Container(
                StackTop | StackPop | StackEmpty | StackSize | SetTop | SetPop | SetEmpty | SetSize | MapEmpty
                | MapSize | BitsetCount | BitsetToHex | BitsetFromHex,
            ) => 1,
            _ => 2,
        }
    }

    /// The complaint about operands of these types.
    pub fn refusal(self, types: impl IntoIterator<Item = impl ToString>) -> String {
        let types: Vec<_> = types.into_iter().map(|ty| ty.to_string()).collect();
        let hint = match self {
            Self::Binary(_) if types[0] != types[1] => "; the types must be the same, for nothing converts implicitly",
            Self::Binary(Divide) => "; integers are divided by `div`",
            Self::Binary(Power) => "; reals are raised by `**`",
            Self::Binary(RealPower) => "; integers are raised by `^`",
            _ => "",
        };
        format!("`{}` cannot be applied to {}{hint}", self.name(), types.join(" and "))
    }
}
