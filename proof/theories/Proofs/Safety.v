(** With at most a third faulty: commits are on one chain, no fault is found, and hand-overs agree. *)

From Quorate Require Export Faults.

Section Run.
  Context {run : Run}.
  Hypothesis no_collisions : NoCollisions run.
  Hypothesis rules : HonestKeepTheRules run.
  Hypothesis bft : AtMostAThirdFaulty run.

  (** Why a compact bundle is enough: the QCs that it leaves out exist. *)
  Lemma block_certified c b : Verified run c -> In b (blocks c) -> Certified run b.
  Proof.
    intros V Hb. destruct (three_chain V) as (b1 & b2 & Hthree & _ & _ & Hb2 & Hlast).
    apply (certified_ancestor no_collisions rules bft b b2); [apply (in_order V); auto | apply Hthree].
  Qed.

  Lemma qc_is_true c qc :
    Verified run c -> In qc (certificates c) ->
    exists b, made run b /\ Certified run b /\ Certifies qc b.
  Proof.
    intros V Hqc. pose proof (qc_quorum _ _ V qc Hqc) as Hquorum.
    destruct (bft_assumption run _ _ bft Hquorum Hquorum) as (m & Hm & Hsigned & _ & Hhonest).
    destruct (rules _ Hhonest) as (_ & _ & complete & _).
    destruct (complete _ _ (qc_voted _ _ V qc m Hqc Hm Hsigned)) as (b & ? & ? & ?).
    assert (Certifies qc b) by easy. eauto 6 using chain_made, (qc_certifies V).
  Qed.

  Lemma known_is_true c x :
    Verified run c -> In x (known c) ->
    exists b, Certified run b /\ round_of x = round b /\ id_of x = id b.
  Proof.
    intros V H. apply in_app_or in H as [H|H]; apply in_map_iff in H as (y & <- & H).
    - apply (leading_qc_spec V) in H as [H _]. destruct (qc_is_true c y V H) as (b & _ & ?). eauto.
    - eauto using block_certified.
  Qed.

  Lemma lower_is_ancestor lower higher :
    Verified run lower -> Verified run higher -> round (committed lower) <= round (committed higher) ->
    Ancestor run (committed lower) (committed higher)
    /\ follows (committed lower) (committed higher) = true.
  Proof.
    intros Vl Vh Hround. destruct (three_chain Vl) as (b1 & b2 & Hthree & _).
    pose proof (committed_in Vh) as Hin. pose proof (block_certified _ _ Vh Hin) as Hc.
    pose proof (thmS5 no_collisions rules bft _ _ _ _ Hthree (is_made _ _ Vh _ Hin) Hc Hround).
    auto using (certified_follows no_collisions rules bft).
  Qed.

  Lemma late_parent lower higher b :
    Verified run lower -> Verified run higher ->
    In b (blocks higher) -> round (committed lower) + 2 < round b ->
    exists p, Parent run p b /\ round (committed lower) <= round p.
  Proof.
    intros Vl Vh Hb Hlate. destruct (three_chain Vl) as (b1 & b2 & Hthree & _).
    apply (lemmaS3 rules bft _ _ _ _ Hthree); eauto using is_made, block_certified.
    unfold ThreeChain in Hthree. lia.
  Qed.

  Lemma no_fault lower higher fault :
    Verified run lower -> Verified run higher -> round (committed lower) <= round (committed higher) ->
    ~ Found lower higher fault.
  Proof.
    intros Vl Vh Hround [p q Hp Hq ? ?|x y Hx Hy ? ?|b Hb Hlate Hlow|qc Hqc Hlate ?|?].
    - destruct (qc_is_true _ _ Vl Hp) as (a & _ & Ha & ? & ?).
      destruct (qc_is_true _ _ Vh Hq) as (b & _ & Hb & ? & ?).
      pose proof (lemmaS2 rules bft a b Ha Hb). lia.
    - destruct (known_is_true _ _ Vl Hx) as (a & Ha & ? & ?).
      destruct (known_is_true _ _ Vh Hy) as (b & Hb & ? & ?).
      pose proof (lemmaS2 rules bft a b Ha Hb). lia.
    - destruct (late_parent _ _ _ Vl Vh Hb Hlate) as (p & Hp & ?).
      apply (low_parent run _ _ p) in Hlow; [lia | easy.. | | easy].
      intros x [Hx|Hx] _; apply (certified_chain no_collisions rules bft);
        eauto using is_made, block_certified.
    - destruct (late_parent _ _ _ Vl Vh (first_in Vh) Hlate) as (p & (? & _ & ?) & ?).
      apply (leading_qc_spec Vh) in Hqc as [Hqc ?].
      destruct (qc_is_true _ _ Vh Hqc) as (b & ? & _ & ? & ?).
      replace p with b in * by (apply no_collisions; congruence). lia.
    - destruct (lower_is_ancestor _ _ Vl Vh Hround). congruence.
  Qed.

  Lemma safety a b :
    Accepted run a -> Accepted run b ->
    OnOneChain run (committed a) (committed b)
    /\ forall kind culprits, compare (members run) a b <> Conflict kind culprits.
  Proof.
    intros Va%accepted_verified Vb%accepted_verified. unfold OnOneChain.
    destruct (compare_cases (members run) a b) as [[Hround ->]|[Hround ->]].
    - split; [right; now apply lower_is_ancestor|]. intros kind culprits E.
      pose proof (relate_spec (members run) b a SideA) as H. rewrite E in H.
      destruct H as [[fault H] _]. now apply no_fault in H.
    - split; [left; now apply lower_is_ancestor|]. intros kind culprits E.
      pose proof (relate_spec (members run) a b SideB) as H. rewrite E in H.
      destruct H as [[fault H] _]. now apply no_fault in H.
  Qed.

  Lemma one_hand_over a b x y :
    Accepted run a -> Accepted run b ->
    next_epoch (committed a) = Some x -> next_epoch (committed b) = Some y -> x = y.
  Proof.
    intros Va%accepted_verified Vb%accepted_verified Hx Hy.
    destruct (N.le_ge_cases (round (committed a)) (round (committed b))) as [H|H];
      apply lower_is_ancestor in H as [_ H]; try easy;
      eapply follows_hand_over in H; eauto; congruence.
  Qed.
End Run.

Lemma epoch_change epochs anchor n :
  NoEpochCollisions epochs ->
  (forall i run, (i < n)%nat -> Trusts epochs anchor i run ->
     NoCollisions run /\ HonestKeepTheRules run /\ AtMostAThirdFaulty run) ->
  forall ours theirs, Trusts epochs anchor n ours -> Trusts epochs anchor n theirs -> ours = theirs.
Proof.
  intros no_collisions. induction n as [|n IH]; intros Hsafe ours theirs Hours Htheirs.
  - inversion Hours. inversion Htheirs. apply no_collisions; congruence.
  - inversion Hours as [|? run a ? Hrun]. inversion Htheirs as [|? run' b]. subst.
    replace run' with run in * by (apply IH; eauto).
    destruct (Hsafe n run (le_n _) Hrun) as (Hids & Hrules & Hbft).
    apply no_collisions; [easy.. | now apply (one_hand_over Hids Hrules Hbft a b)].
Qed.
