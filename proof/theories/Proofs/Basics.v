(** Power, [follows], and the tactic that turns a boolean test into what it says. *)

From Coq Require Export Lia.
From Quorate Require Export Premises.

Lemma names_spec link hash : names link hash = true <-> link = Some hash.
Proof. destruct link; simpl; rewrite ?N.eqb_eq; split; congruence. Qed.

Global Hint Rewrite andb_true_iff orb_true_iff negb_true_iff names_spec
  N.eqb_eq N.eqb_neq N.ltb_lt N.ltb_ge N.leb_le : tests.

Ltac tests := autorewrite with tests in *.

Lemma power_of_cons m rest : power_of (m :: rest) = power m + power_of rest.
Proof. reflexivity. Qed.

Lemma power_of_subset (p q : Member -> bool) config :
  (forall m, In m config -> p m = true -> q m = true) ->
  power_of (filter p config) <= power_of (filter q config).
Proof.
  induction config as [|m rest IH]; intros Hsub; [reflexivity|].
  specialize (IH (fun x Hx => Hsub x (or_intror Hx))). specialize (Hsub m (or_introl eq_refl)).
  cbn [filter]. destruct (p m); [rewrite Hsub by reflexivity | destruct (q m)];
    rewrite ?power_of_cons; lia.
Qed.

Lemma quorums_overlap (p q : Member -> bool) config :
  is_quorum config (filter p config) = true -> is_quorum config (filter q config) = true ->
  power_of config < 3 * power_of (filter (fun m => p m && q m) config).
Proof.
  assert (power_of (filter p config) + power_of (filter q config)
          <= power_of config + power_of (filter (fun m => p m && q m) config)).
  { induction config as [|m rest IH]; [reflexivity|].
    cbn [filter]. destruct (p m), (q m); cbn [andb]; rewrite ?power_of_cons; lia. }
  unfold is_quorum. tests. lia.
Qed.

(** Any two quorums share an honest member. *)
Lemma bft_assumption run (p q : Member -> bool) :
  AtMostAThirdFaulty run ->
  is_quorum (members run) (filter p (members run)) = true ->
  is_quorum (members run) (filter q (members run)) = true ->
  exists m, In m (members run) /\ p m = true /\ q m = true /\ honest run (key m) = true.
Proof.
  intros Hbft Hp Hq.
  destruct (find (fun m => p m && q m && honest run (key m)) (members run)) as [m|] eqn:Hfind.
  - apply find_some in Hfind. tests. exists m. tauto.
  - assert (power_of (filter (fun m => p m && q m) (members run)) <= power_of (faulty run)).
    { apply power_of_subset. intros m Hm Hboth. apply (find_none _ _ Hfind) in Hm.
      rewrite Hboth in Hm. now tests. }
    pose proof (quorums_overlap _ _ _ Hp Hq). unfold AtMostAThirdFaulty in Hbft. lia.
Qed.

Lemma follows_refl b : follows b b = true.
Proof. unfold follows. destruct (next_epoch b); tests; intuition lia. Qed.

Lemma follows_hand_over a b next :
  follows a b = true -> next_epoch a = Some next -> next_epoch b = Some next.
Proof. unfold follows. intros H Hnext. rewrite Hnext in H. tests. tauto. Qed.

Lemma follows_trans a b c : follows a b = true -> follows b c = true -> follows a c = true.
Proof.
  intros Hab. pose proof (follows_hand_over a b) as Hnext. revert Hab Hnext. unfold follows at 3 4.
  destruct (next_epoch a) as [next|] eqn:Ha; intros Hab Hnext.
  - rewrite (Hnext next Hab eq_refl). unfold follows in Hab. rewrite Ha in Hab. clear Hnext.
    tests. intuition lia.
  - unfold follows in Hab. clear Hnext. tests. intuition lia.
Qed.

Lemma round_ind (P : Block -> Prop) :
  (forall b, (forall p, round p < round b -> P p) -> P b) -> forall b, P b.
Proof.
  intros step b. remember (round b) as r eqn:Hr. revert b Hr.
  induction r as [r IH] using (well_founded_ind N.lt_wf_0). intros b ->. eauto.
Qed.
