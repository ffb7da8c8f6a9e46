//! The vocabulary of invented documents.

use super::Dice;

pub const NOUNS: &str = "valve|pump|cable|rope|anchor|plank|filter|sensor|ledger|parcel|orchard|harbour|furnace|kiln|barrel|spindle|gasket|timber|copper|barley|oak|nail|oar|canvas|lantern|index|buffer|volume|channel|segment|account|invoice|pressure|density|residual|gradient|station|district|freight|wages|rent|interest|tax|stock|loan|input|output|error|signal|block|frame|queue";
const ADJECTIVES: &str = "net|gross|spare|upper|lower|annual|current|fixed|mixed|local|remote|brass|steel|raw|final|mean|other|deferred|primary|daily|long|short|open|heavy|small";
const VERBS: &str = "holds|shows|was counted with|is taken from|may replace|will be sent to|depends on|has been moved to|can open|includes|sets|returns|is used for";
pub const NAMES: &str = "Alder|Birch|Cedar|Dale|Elm Park|Fenwick|Garth|Holm|Ingle|Juniper|Kirk Ella|Low Ferry|Marsh|North Quay|Oakley|Pen y Bryn|Quarry Bank|Ross|St. Ives|Thorpe|Upton|Vale|West End|Yarrow";
pub const NUMBER_HEADINGS: &str = "Qty|Count|Total|Amount|Mean|Std. Dev.|Min|Max|N|Rate|Size|Value|Balance|Unit Price|Net Weight|Std. Error|t value|z value|Pr > F|Sum of Squares|Mean Square|F Value|DF|Lower 95%|Upper 95%|% of Total|Per Cent|Avg Time|Max Depth|No. of Calls|Year to Date|Gross Pay|Hours Worked|Bytes In|Bytes Out|CPU Time|Energy|X|Y|Z|dE|RMS|Temp|Lat|Long|Score|Pts|W|L|Used|Free|Use%|Reads/s|# Items|Cost per Unit|Days Late|Change|Number of Cases|Total Area|Peak Flow|Estimate|Weight|Debit|Credit";
pub const TEXT_HEADINGS: &str = "Name|Description|Item|Type|Status|Owner|Location|Region|Remarks|Category|Customer Name|Part Name|Source|Variable|Parameter|Event|Wait Class|Device Type|Maker|Where|Comment|Meaning|Place of Origin|Mode|Kind|Remark|Option";
pub const CODE_HEADINGS: &str = "ID|Code|Ref|Part No.|Account|Acct No|Serial Number|Key|Address|Host|Port|Job|Batch no|Order|Tag|Version|Path|Offset|Label";
pub const DATE_HEADINGS: &str = "Date|Time|Due|Posted|Start Time|Last Change|Created|Date of Issue|Elapsed|Period|Completion Time";
pub const UNITS: &str = "(kg)|(m)|(%)|(s)|(ms)|[eV]|(MW)|mm|deg C|(000s)|(km/h)|ft|Pa|($)|(a.u.)";
pub const SPANNERS: &str = "Current Year|Prior Year|Inbound|Outbound|Men|Women|Actual|Budget|Week to Date|Cartesian Coordinates|95% Confidence Limits|Totals|Three Months Ended|memory|Observed|Forecast|Percent Change|Before Treatment|After Treatment|Read|Write|Urban Areas|Rural Areas|Number of Employees|Forces (kN)|2029|2030|2031";
pub const MONTHS: &str = "Jan|Feb|Mar|Apr|May|Jun|Jul|Aug|Sep|Oct|Nov|Dec";

pub fn capitalized(text: &str) -> String {
    let mut characters = text.chars();
    characters
        .next()
        .into_iter()
        .flat_map(char::to_uppercase)
        .chain(characters)
        .collect()
}

/// An adjective or two and a noun, in all about this many words.
pub fn phrase(dice: &mut Dice, words: usize) -> String {
    let word = |at: usize| match at {
        _ if at + 1 == words => dice.of(NOUNS),
        2 if words > 3 => dice.of("of|and|for|per|in|on"),
        _ if at.is_multiple_of(3) => dice.of(ADJECTIVES),
        _ => dice.of(NOUNS),
    };
    (0..words).map(word).collect::<Vec<&str>>().join(" ")
}

pub fn title(dice: &mut Dice) -> String {
    let length: usize = dice.range(1, 5);
    let text: String = format!(
        "{}{}",
        phrase(dice, length),
        dice.of("| summary| report| by region| statistics| listing|s| results| for 2031")
    );
    match dice.below(3) {
        0 => text.to_uppercase(),
        1 => text
            .split(' ')
            .map(capitalized)
            .collect::<Vec<String>>()
            .join(" "),
        _ => capitalized(&text),
    }
}

pub fn sentence(dice: &mut Dice) -> String {
    let (first, second): (usize, usize) = (dice.range(1, 4), dice.range(1, 5));
    let tail: String = if dice.chance(30) {
        format!(
            ", and {} of them are {}",
            dice.number(3),
            dice.of(ADJECTIVES)
        )
    } else {
        String::new()
    };
    format!(
        "{} {} {} the {}{tail}.",
        dice.of("The|Each|This|A|Every"),
        phrase(dice, first),
        dice.of(VERBS),
        phrase(dice, second)
    )
}

pub fn date(dice: &mut Dice, form: usize) -> String {
    let (year, month, day, name) = (
        dice.range(2029, 2031),
        dice.range(1, 12),
        dice.range(1, 28),
        dice.of(MONTHS),
    );
    let time: String = format!(
        "{:02}:{:02}:{:02}",
        dice.below(24),
        dice.below(60),
        dice.below(60)
    );
    match form % 10 {
        0 | 1 => format!("{year}-{month:02}-{day:02}"),
        2 => format!("{month:02}/{day:02}/{:02}", year % 100),
        3 => format!("{day:02}-{}-{year}", name.to_uppercase()),
        4 => format!("{year}-{month:02}-{day:02} {time}"),
        5 => format!("{name} {day:2} {}", &time[..5]),
        6 => format!("{day} {name} {year}"),
        7 => format!("{month}/{day}/{year} {} {}", &time[1..], dice.of("AM|PM")),
        _ => time,
    }
}

/// The words of a text, in lines of at most this width unless one word is wider.
pub fn wrapped(text: &str, width: usize) -> Vec<String> {
    if text.chars().count() <= width {
        return Vec::from_iter((!text.is_empty()).then(|| text.to_owned()));
    }
    let mut lines: Vec<String> = Vec::new();
    for word in text.split_whitespace() {
        match lines
            .last_mut()
            .filter(|last| last.chars().count() + 1 + word.chars().count() <= width)
        {
            Some(last) => last.extend([" ", word]),
            None => lines.push(word.to_owned()),
        }
    }
    lines
}
