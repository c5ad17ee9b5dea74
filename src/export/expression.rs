//! Nonlinear expressions over numbered variables.

use std::ops::{Add, Div, Mul, Sub};

#[derive(Clone, Debug)]
pub(crate) enum Expression {
    Number(f64),
    Variable(usize),
    Sum(Vec<Expression>),
    Binary(Operator, Box<[Expression; 2]>),
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Operator {
    Plus,
    Minus,
    Times,
    Over,
    Power,
}

impl Expression {
    pub fn power(self, exponent: u32) -> Self {
        // Some solvers differentiate x^1 into 0^-1.
        if exponent == 1 {
            self
        } else {
            Self::Binary(Operator::Power, Box::new([self, Self::Number(exponent.into())]))
        }
    }

    pub fn value(&self, variables: &[f64]) -> f64 {
        match self {
            Self::Number(number) => *number,
            Self::Variable(i) => variables[*i],
            Self::Sum(terms) => terms.iter().map(|term| term.value(variables)).sum(),
            Self::Binary(operator, operands) => {
                let [left, right] = [0, 1].map(|side| operands[side].value(variables));
                match operator {
                    Operator::Plus => left + right,
                    Operator::Minus => left - right,
                    Operator::Times => left * right,
                    Operator::Over => left / right,
                    Operator::Power => left.powf(right),
                }
            }
        }
    }

    pub fn for_each_variable(&self, visit: &mut impl FnMut(usize)) {
        match self {
            Self::Number(_) => {}
            Self::Variable(i) => visit(*i),
            Self::Sum(terms) => terms.iter().for_each(|term| term.for_each_variable(visit)),
            Self::Binary(_, operands) => operands.iter().for_each(|operand| operand.for_each_variable(visit)),
        }
    }
}

macro_rules! operator {
    ($name:ident, $method:ident, $operator:ident) => {
        impl $name for Expression {
            type Output = Self;
            fn $method(self, other: Self) -> Self {
                Self::Binary(Operator::$operator, Box::new([self, other]))
            }
        }
    };
}

operator!(Add, add, Plus);
operator!(Sub, sub, Minus);
operator!(Mul, mul, Times);
operator!(Div, div, Over);
