(** Which block a bundle commits. This is [verifier/src/model/] but for comparison, on the records
    of the native format, after decoding. Numbers have no upper bound. *)

From Coq Require Export Bool List NArith.
Export ListNotations.
Global Open Scope N_scope.

Notation Hash := N (only parsing).
Notation Key := N (only parsing).
Notation Round := N (only parsing).

(** * Members and power *)

(** Nothing here needs a member to have power, or a key of its own. *)
Record Member := { index : N; key : Key; power : N }.
Definition EpochConfig := list Member.

Definition power_of (members : list Member) : N :=
  fold_right (fun member sum => power member + sum) 0 members.

Definition is_quorum (config : EpochConfig) (members : list Member) : bool :=
  2 * power_of config <? 3 * power_of members.

Definition is_over_a_third (config : EpochConfig) (members : list Member) : bool :=
  power_of config <? 3 * power_of members.

(** * Records *)

(** The format computes [id] from the rest. A block with no [parent] extends genesis. *)
Record Block := {
  id : Hash; round : Round; parent : option Hash;
  timestamp : N; size : N; root : Hash; next_epoch : option Hash
}.

(** [verifies] is the cryptography's answer: whether the signature is that of the voter's key, on
    the round and block of the QC that holds the vote. *)
Record Vote := { voter : N; verifies : bool }.
Record QC := { qc_round : Round; qc_block : Hash; votes : list Vote }.

(** The paper's [Record], which is a keyword here. *)
Inductive Rec := B (block : Block) | Q (qc : QC).

Definition round_of (record : Rec) : Round :=
  match record with B block => round block | Q qc => qc_round qc end.

Definition id_of (record : Rec) : Hash :=
  match record with B block => id block | Q qc => qc_block qc end.

Definition blocks_of : list Rec -> list Block :=
  flat_map (fun record => match record with B block => [block] | Q _ => [] end).

Definition qcs_of : list Rec -> list QC :=
  flat_map (fun record => match record with B _ => [] | Q qc => [qc] end).

Definition names (link : option Hash) (hash : Hash) : bool :=
  match link with Some named => named =? hash | None => false end.

Definition signed (member : Member) (qc : QC) : bool :=
  existsb (fun vote => voter vote =? index member) (votes qc).

(** * The rules *)

Fixpoint each_link {A} (holds : A -> A -> bool) (items : list A) : bool :=
  match items with
  | before :: (after :: _) as rest => holds before after && each_link holds rest
  | _ => true
  end.

(** [B ← Q] and [Q ← B], and a block straight after a block, where a QC is left out. *)
Definition is_link (before after : Rec) : bool :=
  match before, after with
  | B block, Q qc => (qc_round qc =? round block) && (qc_block qc =? id block)
  | Q _, Q _ => false
  | _, B block => names (parent block) (id_of before) && (round_of before <? round block)
  end.

(** Time and the log only grow, and the log and the hand-over are fixed once an epoch has ended. *)
Definition follows (earlier later : Block) : bool :=
  (timestamp earlier <=? timestamp later)
  && ((size earlier <? size later) || (size earlier =? size later) && (root earlier =? root later))
  && match next_epoch earlier with
     | Some next => names (next_epoch later) next && (size earlier =? size later)
     | None => true
     end.

(** The paper's [CommitRuleFrom], in which any QC but the last may be left out. *)
Record Commit := { committed : Block; last_qc : QC; blocks : list Block; certificates : list QC }.

(** [𝕂-chain Contig 3]. Rounds rise, so a span of two leaves no room for a gap. *)
Definition commit_rule (records : list Rec) : option Commit :=
  match rev records, rev (blocks_of records) with
  | Q qc :: _, third :: _ :: first :: _ =>
      if round third =? round first + 2
      then Some {| committed := first; last_qc := qc;
                   blocks := blocks_of records; certificates := qcs_of records |}
      else None
  | _, _ => None
  end.

Definition voters_exist (config : EpochConfig) (qc : QC) : bool :=
  forallb (fun vote => existsb (fun member => voter vote =? index member) config) (votes qc).

Fixpoint are_distinct (votes : list Vote) : bool :=
  match votes with
  | [] => true
  | vote :: rest => forallb (fun other => negb (voter other =? voter vote)) rest && are_distinct rest
  end.

Definition has_quorum (config : EpochConfig) (qc : QC) : bool :=
  is_quorum config (filter (fun member => signed member qc) config).

(** * Verification *)

Inductive Error :=
  BrokenChain | InvalidHeader | NoCommit | UnknownMember | DuplicateVote | NoQuorum | BadSignature.

Inductive Verdict := Ok (commit : Commit) | Err (error : Error).

Local Notation "'require' rule 'or' error ; rest" := (if rule then rest else Err error)
  (at level 200, rule at level 99, error at level 0, right associativity).

(** The first rule that fails gives the error. *)
Definition verify (config : EpochConfig) (records : list Rec) : Verdict :=
  let qcs := qcs_of records in
  require forallb (fun record => 0 <? round_of record) records or BrokenChain;
  require each_link is_link records or BrokenChain;
  require each_link follows (blocks_of records) or InvalidHeader;
  match commit_rule records with
  | None => Err NoCommit
  | Some commit =>
      require forallb (voters_exist config) qcs or UnknownMember;
      require forallb (fun qc => are_distinct (votes qc)) qcs or DuplicateVote;
      require forallb (has_quorum config) qcs or NoQuorum;
      require forallb (fun qc => forallb verifies (votes qc)) qcs or BadSignature;
      Ok commit
  end.
