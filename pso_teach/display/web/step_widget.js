// The step to drag, as a notebook widget.

// anywidget calls this to put the widget into the element `el`. It returns the function that removes the widget.
function render({ model, el }) {
  const host = element("div", "pso-demo", el);
  createStep(host, model.get("start"));
  const stopClaimingKeys = claimKeys(() => host, stepWantsKey);
  const stopShowing = showOnceRun(el);

  return function remove() {
    stopClaimingKeys();
    stopShowing();
    host.demo.player.destroy();
  };
}

export default { render };
