(** What each fault that [compare] finds says, and what each of its answers says of the faults. *)

From Quorate Require Export Bundles.

Inductive Found (lower higher : Commit) : Fault -> Prop :=
  | found_votes p q :
      In p (certificates lower) -> In q (certificates higher) ->
      qc_round p = qc_round q -> qc_block p <> qc_block q ->
      Found lower higher {| kind := DoubleVote; evidence := [p; q] |}
  | found_blocks x y :
      In x (known lower) -> In y (known higher) -> round_of x = round_of y -> id_of x <> id_of y ->
      Found lower higher {| kind := DoubleVote; evidence := [] |}
  | found_jump b :
      In b (blocks higher) -> round (committed lower) + 2 < round b ->
      has_low_parent lower higher b = true ->
      Found lower higher (jump lower higher b [])
  | found_witness qc :
      In qc (leading_qc higher) -> round (committed lower) + 2 < round (first_block higher) ->
      qc_round qc < round (committed lower) ->
      Found lower higher (jump lower higher (first_block higher) [qc])
  | found_diverged :
      follows (committed lower) (committed higher) = false ->
      Found lower higher {| kind := Diverged; evidence := [] |}.

Lemma faults_spec lower higher fault : In fault (faults lower higher) <-> Found lower higher fault.
Proof.
  unfold faults, signed_twice, two_blocks_in_a_round, broken_locks, diverged, is_late, are_rivals.
  rewrite !in_app_iff, !in_map_iff. split.
  - intros [([p q] & <- & H)|[H|[[(b & <- & H)|(qc & <- & H)]|H]]].
    + apply filter_In in H as [H ?]. apply in_prod_iff in H. tests. now apply found_votes.
    + destruct (existsb _ _) eqn:E; [destruct H as [<-|[]] | easy].
      apply existsb_exists in E as (x & ? & E). apply existsb_exists in E as (y & ? & ?).
      tests. now apply (found_blocks _ _ x y).
    + apply filter_In in H. tests. now apply found_jump.
    + apply filter_In in H. tests. now apply found_witness.
    + destruct (follows _ _) eqn:E; [easy | destruct H as [<-|[]]]. now apply found_diverged.
  - destruct 1 as [p q|x y|b|qc| ->].
    + left. exists (p, q). rewrite filter_In, in_prod_iff. now tests.
    + right. left. replace (existsb _ _) with true; [now left|]. symmetry.
      apply existsb_exists. exists x. split; [easy|]. apply existsb_exists. exists y. now tests.
    + right. right. left. left. exists b. rewrite filter_In. now tests.
    + right. right. left. right. exists qc. rewrite filter_In. now tests.
    + simpl. auto.
Qed.

(** [compare] puts its two commits in order, and asks [relate]. *)
Lemma compare_cases config a b :
  round (committed b) <= round (committed a) /\ compare config a b = relate config b a SideA
  \/ round (committed a) <= round (committed b) /\ compare config a b = relate config a b SideB.
Proof.
  unfold compare. destruct (N.ltb_spec (round (committed b)) (round (committed a)));
    auto using N.lt_le_incl.
Qed.

Lemma relate_spec config lower higher side :
  match relate config lower higher side with
  | Conflict _ culprits =>
      (exists fault, Found lower higher fault)
      /\ forall m, In m culprits ->
           In m config /\ exists fault, Found lower higher fault /\ convicts fault m = true
  | Same => id (committed lower) = id (committed higher)
  | Extends s => s = side /\ descends higher lower = true
                 /\ id (committed lower) <> id (committed higher)
  | Unlinked => True
  end.
Proof.
  unfold relate. pose proof (faults_spec lower higher) as Hspec.
  destruct (faults lower higher) as [|first rest].
  - destruct (N.eqb_spec (id (committed lower)) (id (committed higher))); [easy|].
    now destruct (descends higher lower).
  - unfold blame. destruct (find _ _); (split; [exists first; apply Hspec; now left|]); [|easy].
    intros m Hm. apply filter_In in Hm as [? Hm]. apply existsb_exists in Hm as (fault & Hf & ?).
    apply Hspec in Hf. eauto.
Qed.

(** [has_low_parent] is right, as long as the low blocks that it goes by have honest rounds. *)
Lemma low_parent run lower higher p b :
  NoCollisions run -> Verified run lower -> Verified run higher ->
  (forall x, In x (blocks lower) \/ In x (blocks higher) ->
             round x <= round (committed lower) -> RecordChain run x) ->
  Parent run p b -> has_low_parent lower higher b = true -> round p < round (committed lower).
Proof.
  intros no_collisions Vl Vh Hchain (Hp & _ & Hparent). unfold has_low_parent. rewrite Hparent.
  intros H. apply existsb_exists in H as (x & Hx & H). apply in_app_or in Hx. tests.
  assert (made run x) by (destruct Hx; eauto using is_made).
  destruct H as [[? ?]|[? Hlow]].
  - now replace p with x by auto.
  - destruct (chain_parent no_collisions p x (Hchain x Hx Hlow)) as (_ & _ & ?); [easy | lia].
Qed.
