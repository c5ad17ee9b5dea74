//! Edge lists as spreadsheets save them.

use super::{imported, maps, streets};
use crate::support::assert_has;

#[test]
fn every_usual_form_gives_the_same_instance() {
    let folder = maps();
    let (expected, _) = imported(&folder, "village.csv");
    assert_eq!(streets(&expected), ["007-11117421192 120", "11117421192-123-0 1250", "123-0-7 80"]);
    let plain = folder.read("village.csv");
    let european = plain.replace(',', ";").replace('.', ",").replace("1250", "1.250").replace('\n', "\r\n");
    let forms: Vec<Vec<u8>> = vec![
        format!("\u{feff}{plain}").into(),
        [0xff, 0xfe].into_iter().chain(plain.replace(',', "\t").encode_utf16().flat_map(u16::to_le_bytes)).collect(),
        european.chars().map(|c| c as u8).collect(),
        format!("sep=;\r\n{european}").into(),
        format!("Streets of the village,,,,\n,,,,\n{}", plain.replace('\n', "\n\n")).into(),
        plain.replace("from,to,length_m", "Source , TARGET,Length (m)").into(),
        plain.replace("from,to", "node1,node2").replace('\n', "\r").into(),
        plain.replace("from,to", "from_node_id,to_node_id").replace("1250.25", "\"1,250.25\"").into(),
    ];
    for form in forms {
        folder.write("form.csv", &form);
        assert_eq!(imported(&folder, "form.csv").0, expected, "{}", String::from_utf8_lossy(&form));
    }
    folder.write("german.csv", plain.replace("from,to,length_m,demand", "von,nach,Länge,Kunden"));
    let flags = "--from-column von --to-column nach --length-column länge --demand-column kunden --length-unit m";
    assert_eq!(imported(&folder, &format!("german.csv {flags}")).0, expected);
}

#[test]
fn a_code_page_is_named_and_can_be_chosen() {
    let folder = maps();
    folder.write("russian.csv", b"from,to,length,demand\n\xcc\xe8\xf0,b,1,1\n");
    assert_has(&imported(&folder, "russian.csv").1, &["not UTF-8", "--encoding"]);
    assert_eq!(imported(&folder, "russian.csv --encoding windows-1251").0.edges[0].from.as_str(), "Мир");
}

#[test]
fn an_ambiguous_or_faulty_file_gets_its_cause_named() {
    let faults: [(&str, &[&str]); 9] = [
        ("from;to;length\na;b;1.250\n", &["line 2", "could be 1.25 or 1250", "--decimal"]),
        ("from;to;length\na;b;1,5\nb;c;2.5\n", &["line 3", "different decimal mark"]),
        ("from,to,length\na,b,1,5\n", &["line 2", "4 cells"]),
        ("from,to,length\n1.11174E+10,b,1\n", &["spreadsheet has rounded the id"]),
        ("from,to,length\na,b,3 km\n", &["column \"length\"", "without a unit"]),
        ("from,to,length\na,b,-3\n", &["line 2", "the length is -3"]),
        ("from,to,length,Length\na,b,1,2\n", &["two columns"]),
        ("from,to,length\na,b,1\nTotal,,1\n", &["line 3", "empty"]),
        ("a,b,1\nb,c,2\n", &["no header", "--from-column"]),
    ];
    let folder = maps();
    for (text, parts) in faults {
        folder.write("bad.csv", text);
        assert_has(&folder.refused("import bad.csv --facilities 1 --total-demand 1"), &[&["bad.csv"], parts].concat());
    }
    folder.write("bad.csv", faults[0].0);
    assert_eq!(imported(&folder, "bad.csv --total-demand 1 --decimal comma").0.edges[0].length, 1250.0);
}
