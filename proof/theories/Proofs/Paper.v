(** The paper's lemmas, which are about a run and know nothing of bundles. *)

From Quorate Require Export Basics.

Section Run.
  Context {run : Run}.

  Lemma ancestor_trans a b c : Ancestor run a b -> Ancestor run b c -> Ancestor run a c.
  Proof. induction 2; eauto using Ancestor. Qed.

  Lemma parent_ancestor p b : Parent run p b -> Ancestor run p b.
  Proof. eauto using Ancestor. Qed.

  Lemma chain_made b : RecordChain run b -> made run b.
  Proof. destruct 1 as [|p b _ _ (_ & ? & _)]; assumption. Qed.

  Hypothesis no_collisions : NoCollisions run.

  Lemma one_parent p q b : Parent run p b -> Parent run q b -> p = q.
  Proof. intros (? & _ & ?) (? & _ & ?). apply no_collisions; congruence. Qed.

  Lemma chain_parent p b :
    RecordChain run b -> Parent run p b -> RecordChain run p /\ Certified run p /\ round p < round b.
  Proof.
    destruct 1 as [|q b ? ? Hq]; intros Hp.
    - destruct Hp as (_ & _ & ?). congruence.
    - now rewrite (one_parent _ _ _ Hp Hq).
  Qed.

  Lemma chain_ancestor a b : Ancestor run a b -> RecordChain run b -> RecordChain run a.
  Proof. induction 1 as [|p b _ IH Hp]; [easy|]. intros Hb. now apply IH, (chain_parent p b). Qed.

  Hypothesis rules : HonestKeepTheRules run.

  (** An honest vote tells the truth about the round of its block. *)
  Lemma honest_vote k r b :
    honest run k = true -> made run b -> voted run k r (id b) -> round b = r /\ RecordChain run b.
  Proof.
    intros Hk Hb Hvote. destruct (rules k Hk) as (_ & _ & complete & _).
    destruct (complete _ _ Hvote) as (b' & ? & ? & ?).
    now replace b with b' by auto using chain_made.
  Qed.

  Hypothesis bft : AtMostAThirdFaulty run.

  Lemma honest_voter a b :
    Certified run a -> Certified run b ->
    exists k, honest run k = true /\ VotedFor run k a /\ VotedFor run k b.
  Proof.
    intros (p & Hp & ?) (q & Hq & ?).
    destruct (bft_assumption run p q bft Hp Hq) as (m & ? & ? & ? & ?). exists (key m). auto.
  Qed.

  Lemma certified_chain b : made run b -> Certified run b -> RecordChain run b.
  Proof.
    intros Hb Hc. destruct (honest_voter b b Hc Hc) as (k & Hk & Hvote & _).
    apply (honest_vote k _ b Hk Hb Hvote).
  Qed.

  Lemma certified_parent p b : Parent run p b -> Certified run b -> Certified run p.
  Proof. intros Hp Hc. apply (chain_parent p b); [apply certified_chain; [apply Hp|]|]; easy. Qed.

  Lemma certified_ancestor a b : Ancestor run a b -> Certified run b -> Certified run a.
  Proof. induction 1; eauto using certified_parent. Qed.

  Lemma certified_follows a b : Ancestor run a b -> Certified run b -> follows a b = true.
  Proof.
    induction 1 as [|p b _ IH Hp]; intros Hc; [apply follows_refl|].
    apply follows_trans with p; [eauto using certified_parent|].
    destruct (honest_voter b b Hc Hc) as (k & Hk & Hvote & _). now apply (rules k Hk).
  Qed.

  (** At most one block is certified in a round. *)
  Lemma lemmaS2 a b : Certified run a -> Certified run b -> round a = round b -> id a = id b.
  Proof.
    intros Ha Hb Hround. destruct (honest_voter a b Ha Hb) as (k & Hk & Hva & Hvb).
    destruct (rules k Hk) as (once & _). unfold VotedFor in *. rewrite Hround in Hva. eauto.
  Qed.

  (** A block that is certified after a 3-chain has its parent at the committed round or later. *)
  Lemma lemmaS3 b0 b1 b2 b :
    ThreeChain run b0 b1 b2 -> made run b -> Certified run b -> round b2 < round b ->
    exists p, Parent run p b /\ round b0 <= round p.
  Proof.
    intros Hthree Hb Hc Hlate.
    destruct (honest_voter b2 b) as (k & Hk & ? & ?); [apply Hthree | easy |].
    destruct (rules k Hk) as (_ & preferred & _). eauto.
  Qed.

  (** A committed block is in the chain of every block certified in its round or later. *)
  Lemma thmS5 b0 b1 b2 b :
    ThreeChain run b0 b1 b2 -> made run b -> Certified run b -> round b0 <= round b ->
    Ancestor run b0 b.
  Proof.
    intros Hthree. pose proof Hthree as (H01 & H12 & Hr1 & Hr2 & Hc2).
    pose proof (certified_parent _ _ H12 Hc2) as Hc1. pose proof (certified_parent _ _ H01 Hc1).
    induction b as [b IH] using round_ind.
    intros Hb Hc Hround. destruct (N.lt_ge_cases (round b2) (round b)) as [Hlate|].
    - destruct (lemmaS3 _ _ _ _ Hthree Hb Hc Hlate) as (p & Hp & ?).
      destruct (chain_parent p b (certified_chain b Hb Hc) Hp) as (? & ? & ?).
      apply through with p; [apply IH; [|apply Hp| |]|]; easy.
    - assert (Hin : forall x, made run x -> Certified run x -> round b = round x -> b = x)
        by auto using lemmaS2.
      assert (round b = round b0 \/ round b = round b1 \/ round b = round b2) as [E|[E|E]] by lia;
        apply Hin in E; subst; eauto using Ancestor; (apply H01 || apply H12).
  Qed.
End Run.
