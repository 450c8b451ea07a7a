(* Puts questions to the extracted model: one to a line, and one line for each answer.

     POWERS | BUNDLE            ok ID, or the error's code
     POWERS | BUNDLE | BUNDLE   the relation; for a conflict, its kind and culprits

   Numbers and hashes are hexadecimal, and "-" is none. A bundle is records, each ended by ";":

     B ID ROUND PARENT TIMESTAMP SIZE ROOT NEXT_EPOCH
     Q ROUND BLOCK VOTE...      a vote is its member, after "!" if the signature is bad *)

open Model

let number (hex : string) : n =
  let push number bit =
    match number with
    | N0 -> if bit then Npos XH else N0
    | Npos rest -> Npos (if bit then XI rest else XO rest)
  in
  let push_digit number digit =
    let value = String.index "0123456789abcdef" digit in
    List.fold_left (fun number mask -> push number (value land mask <> 0)) number [ 8; 4; 2; 1 ]
  in
  Seq.fold_left push_digit N0 (String.to_seq hex)

let hex (number : n) : string =
  (* [value] is the part of a digit that lies below the bit of this [weight]. *)
  let rec digits value weight = function
    | rest when weight = 16 -> digits 0 1 rest ^ Printf.sprintf "%x" value
    | XH -> Printf.sprintf "%x" (value + weight)
    | XO rest -> digits value (2 * weight) rest
    | XI rest -> digits (value + weight) (2 * weight) rest
  in
  match number with N0 -> "0" | Npos bits -> digits 0 1 bits

let split (separator : char) (text : string) : string list =
  String.split_on_char separator text |> List.map String.trim |> List.filter (( <> ) "")

let config (powers : string) : epochConfig =
  let member place power =
    let index = number (Printf.sprintf "%x" place) in
    { index; key = index; power = number power }
  in
  List.mapi member (split ' ' powers)

let vote (word : string) : vote =
  match String.split_on_char '!' word with
  | [ ""; voter ] -> { voter = number voter; verifies = false }
  | _ -> { voter = number word; verifies = true }

let record (text : string) : rec0 =
  let optional word = if word = "-" then None else Some (number word) in
  match split ' ' text with
  | [ "B"; id; round; parent; timestamp; size; root; next_epoch ] ->
      B
        {
          id = number id;
          round = number round;
          parent = optional parent;
          timestamp = number timestamp;
          size = number size;
          root = number root;
          next_epoch = optional next_epoch;
        }
  | "Q" :: round :: block :: votes ->
      Q { qc_round = number round; qc_block = number block; votes = List.map vote votes }
  | _ -> failwith ("not a record: " ^ text)

let show_verdict : verdict -> string = function
  | Ok commit -> "ok " ^ hex commit.committed.id
  | Err BrokenChain -> "broken_chain"
  | Err InvalidHeader -> "invalid_header"
  | Err NoCommit -> "no_commit"
  | Err UnknownMember -> "unknown_member"
  | Err DuplicateVote -> "duplicate_vote"
  | Err NoQuorum -> "no_quorum"
  | Err BadSignature -> "bad_signature"

let show_kind : kind -> string = function
  | DoubleVote -> "double_vote"
  | BrokenLock -> "broken_lock"
  | Diverged -> "diverged"

let show_relation : relation -> string = function
  | Conflict (kind, culprits) ->
      String.concat " " (show_kind kind :: List.map (fun member -> hex member.index) culprits)
  | Same -> "same"
  | Extends SideA -> "extends_a"
  | Extends SideB -> "extends_b"
  | Unlinked -> "unlinked"

let answer (question : string) : string =
  let parts = String.split_on_char '|' question in
  let config = config (List.hd parts) in
  let verdict bundle = verify config (List.map record (split ';' bundle)) in
  match List.map verdict (List.tl parts) with
  | [ verdict ] -> show_verdict verdict
  | [ Ok a; Ok b ] -> show_relation (compare_commits config a b)
  | _ -> failwith ("not one bundle, nor two that verify: " ^ question)

let () =
  try
    while true do
      print_endline (answer (read_line ()))
    done
  with End_of_file -> ()
