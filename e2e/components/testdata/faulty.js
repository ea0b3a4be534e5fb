// Every hook throws.

const fail = (hook) => () => {
  throw new Error(`faulty ${hook}`);
};

export default () => ({ connected: fail("connected"), updated: fail("updated"), disconnected: fail("disconnected") });
