// Streamlit renders the whole page again for nearly every message of a run, three times before anything has changed.
// This keeps a run's messages, in order, so that the answer costs one render, the charts none and the rest one more.
// It reaches into Streamlit's front end. Where that is built otherwise it does nothing, and the page is only slower.
{
  // However long the run takes, nothing is kept longer than this.
  const FIRST_WAIT_MS = 60;
  const LATER_WAIT_MS = 200; // time for the charts to be drawn
  const GIVES_WAY = 2; // the status of a run that ends for another to start, such as one of parts of the page

  const findConnection = () => {
    const app = document.querySelector("[data-testid=stApp]") ?? {};
    let node = app[Object.keys(app).find((key) => key.startsWith("__reactFiber"))];
    while (node && !node.stateNode?.connectionManager) node = node.return;
    return node?.stateNode.connectionManager.websocketConnection?.args;
  };

  const gathering = (deliver) => {
    const kept = [];
    let wait = 0; // between runs
    let timer = null;
    let drawing = 0; // charts
    const release = () => {
      clearTimeout(timer);
      for (const received of kept.splice(0)) deliver(...received);
      wait &&= LATER_WAIT_MS;
    };
    const draw = async (plot, chart) => {
      drawing++;
      try {
        await plot.show?.(chart);
        await new Promise((painted) => requestAnimationFrame(() => setTimeout(painted)));
      } finally {
        if (!--drawing && !wait) release();
      }
    };
    return (message, ...rest) => {
      if (message.type === "newSession") wait = FIRST_WAIT_MS;
      if (message.type === "scriptFinished" && message.scriptFinished !== GIVES_WAY) wait = 0;
      kept.push([message, ...rest]);
      const { empty: isCue, bidiComponent } = message.delta?.newElement ?? {};
      const chart = bidiComponent?.json && JSON.parse(bidiComponent.json);
      const plot = chart ? document.getElementById(chart.id) : null;
      if (!(wait || drawing) || isCue || (chart && !plot)) release();
      else if (kept.length === 1) timer = setTimeout(release, wait || LATER_WAIT_MS);
      if (plot) draw(plot, chart);
    };
  };

  const connection = findConnection();
  if (connection?.onMessage && !connection.paced) {
    Object.assign(connection, { onMessage: gathering(connection.onMessage), paced: true });
  }
}
