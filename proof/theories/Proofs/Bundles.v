(** What holds of every commit that [verify] accepts. *)

From Quorate Require Export Paper.

Definition Child (p b : Block) : Prop := parent b = Some (id p) /\ round p < round b.

Fixpoint Linked (line : list Block) : Prop :=
  match line with
  | p :: (b :: _) as rest => Child p b /\ Linked rest
  | _ => True
  end.

Lemma linked_tail p line : Linked (p :: line) -> Linked line.
Proof. destruct line; simpl; tauto. Qed.

Lemma linked_suffix before line : Linked (before ++ line) -> Linked line.
Proof. induction before; eauto using linked_tail. Qed.

Lemma linked_parent first line b :
  Linked (first :: line) -> In b line -> exists p, In p (first :: line) /\ Child p b.
Proof.
  revert first. induction line as [|next line IH]; intros first; [easy|].
  intros [Hchild Hrest] [<-|Hb]; [exists first; simpl; auto|].
  destruct (IH next Hrest Hb) as (p & ? & ?). exists p. split; [now right | easy].
Qed.

Lemma linked_rises first line b : Linked (first :: line) -> In b line -> round first < round b.
Proof.
  revert first. induction line as [|next line IH]; intros first; [easy|].
  intros [[_ ?] Hrest] [<-|Hb]; [easy|]. specialize (IH next Hrest Hb). lia.
Qed.

Lemma linked_one_per_round line a b :
  Linked line -> In a line -> In b line -> round a = round b -> a = b.
Proof.
  induction line as [|first line IH]; [easy|]. intros Hl [<-|Ha] [<-|Hb] ?; eauto using linked_tail.
  - apply (linked_rises _ _ _ Hl) in Hb. lia.
  - apply (linked_rises _ _ _ Hl) in Ha. lia.
Qed.

(** * From records to blocks *)

Lemma links_cons {A} (holds : A -> A -> bool) x y rest :
  each_link holds (x :: y :: rest) = true <-> holds x y = true /\ each_link holds (y :: rest) = true.
Proof. apply andb_true_iff. Qed.

Lemma links_tail {A} (holds : A -> A -> bool) x rest :
  each_link holds (x :: rest) = true -> each_link holds rest = true.
Proof. destruct rest; [easy|]. rewrite links_cons. tauto. Qed.

Lemma next_block record records b line :
  each_link is_link (record :: records) = true -> blocks_of records = b :: line ->
  parent b = Some (id_of record) /\ round_of record < round b.
Proof.
  revert record. induction records as [|next records IH]; intros record; [easy|].
  rewrite links_cons. intros [Hlink Hrest] Hb. destruct next as [block|qc].
  - injection Hb as -> _. destruct record; simpl in *; now tests.
  - destruct record; [|easy]. specialize (IH _ Hrest Hb). simpl in *. tests.
    now destruct Hlink as [<- <-].
Qed.

Lemma records_linked records : each_link is_link records = true -> Linked (blocks_of records).
Proof.
  induction records as [|[block|qc] records IH]; intros H; [easy| |eauto using links_tail].
  specialize (IH (links_tail _ _ _ H)). simpl.
  destruct (blocks_of records) eqn:E; [easy|]. split; [apply (next_block _ _ _ _ H E) | easy].
Qed.

Definition Certifies (qc : QC) (b : Block) : Prop := qc_round qc = round b /\ qc_block qc = id b.

Lemma later_qc record records qc :
  each_link is_link (record :: records) = true -> In qc (qcs_of records) ->
  exists b, In b (blocks_of (record :: records)) /\ Certifies qc b.
Proof.
  revert record. induction records as [|next records IH]; intros record; [easy|].
  rewrite links_cons. intros [Hlink Hrest] Hqc. apply in_app_or in Hqc as [Hqc|Hqc].
  - destruct next; [easy|]. destruct Hqc as [->|[]], record as [b|]; [|easy].
    exists b. simpl in *. tests. auto.
  - destruct (IH next Hrest Hqc) as (b & ? & ?). exists b. split; [|easy]. apply in_or_app. now right.
Qed.

Lemma last_qc_certifies before qc line b :
  each_link is_link (before ++ [Q qc]) = true -> blocks_of (before ++ [Q qc]) = line ++ [b] ->
  Certifies qc b.
Proof.
  destruct before as [|record before _] using rev_ind; [now destruct line|].
  rewrite <- app_assoc. intros Hlinks Hb.
  assert (Hlink : is_link record (Q qc) = true).
  { clear Hb. induction before; [now apply links_cons in Hlinks | eauto using links_tail]. }
  destruct record; [|easy]. unfold blocks_of in Hb. rewrite flat_map_app in Hb.
  apply app_inj_tail in Hb as [_ ->]. simpl in Hlink. now tests.
Qed.

Lemma in_blocks_of b records : In b (blocks_of records) <-> In (B b) records.
Proof. induction records as [|[] ? IH]; simpl; rewrite ?IH; intuition congruence. Qed.

Lemma in_qcs_of qc records : In qc (qcs_of records) <-> In (Q qc) records.
Proof. induction records as [|[] ? IH]; simpl; rewrite ?IH; intuition congruence. Qed.

(** * Accepted commits *)

Record Verified (run : Run) (c : Commit) : Prop := {
  is_linked : Linked (blocks c);
  is_made : forall b, In b (blocks c) -> made run b;
  has_three : exists before b1 b2, blocks c = before ++ [committed c; b1; b2]
                /\ round b2 = round (committed c) + 2 /\ Certifies (last_qc c) b2;
  has_last_qc : In (last_qc c) (certificates c);
  qc_place : forall qc, In qc (certificates c) ->
    (exists b, In b (blocks c) /\ Certifies qc b)
    \/ parent (first_block c) = Some (qc_block qc) /\ qc_round qc < round (first_block c);
  qc_quorum : forall qc, In qc (certificates c) -> has_quorum (members run) qc = true;
  qc_voted : forall qc m, In qc (certificates c) -> In m (members run) -> signed m qc = true ->
    voted run (key m) (qc_round qc) (qc_block qc)
}.

Lemma commit_rule_spec records c :
  commit_rule records = Some c ->
  blocks c = blocks_of records /\ certificates c = qcs_of records
  /\ (exists before, records = before ++ [Q (last_qc c)])
  /\ exists before b1 b2,
       blocks_of records = before ++ [committed c; b1; b2] /\ round b2 = round (committed c) + 2.
Proof.
  unfold commit_rule. destruct (rev records) as [|[|qc] earlier] eqn:Hrecords; try easy.
  destruct (rev (blocks_of records)) as [|b2 [|b1 [|b0 before]]] eqn:Hblocks; try easy.
  destruct (N.eqb_spec (round b2) (round b0 + 2)); [|easy]. intros [= <-]. simpl.
  apply (f_equal (@rev _)) in Hrecords, Hblocks. rewrite rev_involutive in *. simpl in *.
  rewrite <- !app_assoc in Hblocks. simpl in Hblocks. repeat split; eauto 6.
Qed.

Lemma accepted_verified run c : Accepted run c -> Verified run c.
Proof.
  intros (records & Hunforged & H). unfold verify in H.
  destruct (forallb _ records); [|easy].
  destruct (each_link is_link records) eqn:Hlinks; [|easy].
  destruct (each_link follows _); [|easy].
  destruct (commit_rule records) as [commit|] eqn:Hrule; [|easy].
  do 2 (destruct (forallb _ _) in H; [|easy]).
  destruct (forallb (has_quorum _) _) eqn:Hquorum; [|easy].
  destruct (forallb _ _) eqn:Hsignatures in H; [|easy]. injection H as ->.
  apply commit_rule_spec in Hrule as (Hb & Hq & (earlier & Hlast) & before & b1 & b2 & Hthree & ?).
  rewrite Forall_forall in Hunforged. rewrite forallb_forall in Hquorum, Hsignatures.
  split; unfold first_block; rewrite ?Hb, ?Hq.
  - now apply records_linked.
  - intros b Hin. now apply (Hunforged (B b)), in_blocks_of.
  - exists before, b1, b2. do 2 (split; [easy|]). rewrite Hlast in Hlinks, Hthree.
    apply (last_qc_certifies earlier _ (before ++ [committed c; b1])); now rewrite <- ?app_assoc.
  - apply in_qcs_of. rewrite Hlast. apply in_elt.
  - intros qc Hin. destruct records as [|record records]; [easy|].
    apply in_app_or in Hin as [Hin|Hin]; [right | left; now apply later_qc].
    destruct record; [easy|]. destruct Hin as [->|[]]. simpl in Hthree |- *.
    destruct (blocks_of records) eqn:E; [now destruct before | apply (next_block _ _ _ _ Hlinks E)].
  - assumption.
  - intros qc m Hin Hm Hsigned. apply existsb_exists in Hsigned as (vote & Hvote & Hvoter). tests.
    specialize (Hsignatures qc Hin). rewrite forallb_forall in Hsignatures.
    apply in_qcs_of, Hunforged in Hin. apply (Hin vote); auto.
Qed.

Section Commit.
  Context {run : Run} {c : Commit} (V : Verified run c).

  Lemma committed_in : In (committed c) (blocks c).
  Proof. destruct (has_three _ _ V) as (? & ? & ? & -> & _). apply in_elt. Qed.

  Lemma blocks_start : exists line, blocks c = first_block c :: line.
  Proof. pose proof committed_in. unfold first_block. destruct (blocks c); [easy | simpl; eauto]. Qed.

  Lemma first_in : In (first_block c) (blocks c).
  Proof. destruct blocks_start as (? & ->). now left. Qed.

  Lemma first_or_child b :
    In b (blocks c) ->
    b = first_block c \/ exists p, In p (blocks c) /\ Parent run p b /\ round p < round b.
  Proof.
    intros Hb. pose proof (is_linked _ _ V) as Hl. pose proof (is_made _ _ V) as Hmade.
    destruct blocks_start as (line & E). rewrite E in *.
    pose proof Hb as [|Hlater]; [auto | right].
    destruct (linked_parent _ _ _ Hl Hlater) as (p & ? & ? & ?). exists p. unfold Parent. auto 6.
  Qed.

  Lemma first_lowest b : In b (blocks c) -> round (first_block c) <= round b.
  Proof.
    pose proof (is_linked _ _ V) as Hl. destruct blocks_start as (line & E). rewrite E in *.
    intros [<-|Hb]; [easy | now apply N.lt_le_incl, (linked_rises _ line)].
  Qed.

  Lemma in_order a b : In a (blocks c) -> In b (blocks c) -> round a <= round b -> Ancestor run a b.
  Proof.
    generalize (is_linked _ _ V) (is_made _ _ V). revert a.
    induction (blocks c) as [|first line IH]; [easy|]. intros a Hl Hmade.
    specialize (fun a => IH a (linked_tail _ _ Hl) (fun x Hx => Hmade x (or_intror Hx))).
    intros [<-|Ha] [<-|Hb] Hround; auto using itself.
    - destruct line as [|next line]; [easy|]. destruct Hl as [[Hparent _] Hl].
      apply ancestor_trans with next.
      + apply parent_ancestor. repeat split; simpl in *; auto.
      + apply IH; [now left | easy |].
        destruct Hb as [<-|Hb]; [easy | now apply N.lt_le_incl, (linked_rises _ line)].
    - apply (linked_rises _ _ _ Hl) in Ha. lia.
  Qed.

  Lemma qc_certifies qc b :
    In qc (certificates c) -> Certifies qc b -> Certified run b.
  Proof.
    intros Hqc [Hround Hid]. exists (fun m => signed m qc). split; [now apply (qc_quorum _ _ V)|].
    intros m Hm Hsigned. red. rewrite <- Hround, <- Hid. now apply (qc_voted _ _ V).
  Qed.

  Lemma qc_at_spec b qc :
    In b (blocks c) -> qc_at c (round b) = Some qc -> In qc (certificates c) /\ Certifies qc b.
  Proof.
    intros Hb Hfind. apply find_some in Hfind as [Hqc Hround]. tests. split; [easy|].
    destruct (qc_place _ _ V qc Hqc) as [(b' & Hb' & Hcertifies)|[_ ?]].
    - replace b with b'; [easy|]. destruct Hcertifies.
      apply (linked_one_per_round _ _ _ (is_linked _ _ V)); congruence.
    - apply first_lowest in Hb. lia.
  Qed.

  Lemma leading_qc_spec qc :
    In qc (leading_qc c) -> In qc (certificates c) /\ parent (first_block c) = Some (qc_block qc).
  Proof.
    intros H. apply filter_In in H as [Hqc Hround]. tests. split; [easy|].
    destruct (qc_place _ _ V qc Hqc) as [(b & Hb & ? & _)|]; [|easy]. apply first_lowest in Hb. lia.
  Qed.

  Lemma three_chain :
    exists b1 b2, ThreeChain run (committed c) b1 b2 /\ Certifies (last_qc c) b2
                  /\ In b1 (blocks c) /\ In b2 (blocks c)
                  /\ forall b, In b (blocks c) -> round b <= round b2.
  Proof.
    destruct (has_three _ _ V) as (before & b1 & b2 & E & Hround & Hqc). exists b1, b2.
    pose proof (is_linked _ _ V) as Hl. rewrite E in Hl.
    pose proof (linked_suffix _ _ Hl) as ((? & ?) & (? & ?) & _).
    assert (In b1 (blocks c) /\ In b2 (blocks c)) as [? ?]
      by (rewrite E, !in_app_iff; simpl; tauto).
    pose proof (is_made _ _ V). pose proof committed_in.
    pose proof (qc_certifies _ _ (has_last_qc _ _ V) Hqc).
    split; [unfold ThreeChain, Parent; repeat split; auto; lia|]. do 3 (split; [easy|]).
    rewrite E. clear E. intros b. induction before as [|first before IH]; intros Hb.
    - destruct Hb as [<-|[<-|[<-|[]]]]; lia.
    - destruct Hb as [<-|Hb]; [|eauto using linked_tail].
      apply N.lt_le_incl, (linked_rises _ _ _ Hl). rewrite in_app_iff. simpl. tauto.
  Qed.
End Commit.
